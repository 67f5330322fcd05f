# Entry point of both back ends: SALMON_DRIVER is this folder, and the working folder holds the requests.
local({
  for (part in c("wire.R", "scripts.R", "statements.R", "maths.R", "operations.R")) {
    sys.source(file.path(Sys.getenv("SALMON_DRIVER"), part), environment())
  }
  serve(getwd())
})
