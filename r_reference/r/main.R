# Entry point of both back ends: SALMON_DRIVER is this folder, and SALMON_JOB holds the requests.
local({
  for (part in c("wire.R", "scripts.R", "maths.R", "operations.R")) {
    sys.source(file.path(Sys.getenv("SALMON_DRIVER"), part), environment())
  }
  serve(Sys.getenv("SALMON_JOB"))
})
