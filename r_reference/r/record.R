# Run a driver script, and record each outermost call of the functions in `names`.
#
# The driver's `source` is replaced by one that marks each such function as it is defined.

record_driver <- function(text, folder, scripts_folder, scripts, names) {
  definitions <- calls <- notes <- list()
  inside <- FALSE
  line <- 0

  next_uniforms <- function() {
    state <- globalenv()$.Random.seed
    on.exit(assign(".Random.seed", state, globalenv()))
    digits(runif(3))
  }

  # Run `body` in `frame`, as the function would have. Errors and warnings go on to the driver.
  record_call <- function(id, frame, body, formals) {
    given <- Filter(function(name) {
      !eval(call("missing", as.name(name)), frame) || !identical(formals[[name]], quote(expr = ))
    }, names(formals))
    args <- lapply(sapply(given, get, frame, simplify = FALSE), function(x) {
      if (length(dim(x)) > 1) "<table>" else digits(x)
    })
    if (is.null(globalenv()$.Random.seed)) set.seed(NULL)
    state <- digits(globalenv()$.Random.seed)
    inside <<- TRUE
    on.exit(inside <<- FALSE)
    value <- failure <- NULL
    raised <- list()
    reply <- outcome(function() {
      value <<- withCallingHandlers(
        eval(body, frame),
        error = function(e) failure <<- e,
        warning = function(w) if (length(raised) < 50) raised[[length(raised) + 1]] <<- w
      )
    }, unlist(lapply(definitions, `[[`, "own")))
    reply$stream <- next_uniforms()
    if (identical(state, digits(globalenv()$.Random.seed)) && !any(c("NSIM", "Nsims") %in% given)) state <- ""
    calls[[length(calls) + 1]] <<- list(
      definition = paste(id), line = paste(line), args = args, state = state, reply = reply
    )
    for (w in raised) warning(w)
    if (!is.null(failure)) stop(failure)
    value
  }

  is_marked <- function(f) is_call_to(body(f), "if") && is.call(body(f)[[2]]) && is.function(body(f)[[2]][[1]])

  mark <- function(f, name, beside = character()) {
    if (!is.function(f) || is.primitive(f) || is_marked(f)) return(f)
    original <- body(f)
    id <- length(definitions) + 1
    definitions[[id]] <<- list(
      name = name, tree = tree(call("function", formals(f), original), TRUE),
      beside = as.list(beside), own = as.list(strings_in(original))
    )
    recorded <- function() {
      caller <- sys.parent()
      record_call(id, sys.frame(caller), original, formals(sys.function(caller)))
    }
    body(f) <- call("if", as.call(list(function() inside)), original, as.call(list(recorded)))
    f
  }

  defines <- function(x) is_assignment(x) && !is.call(x[[2]]) && as.character(x[[2]]) %in% names

  run_statements <- function(statements, home, lines = NULL) {
    beside <- vapply(Filter(defines, as.list(statements)), function(x) as.character(x[[2]]), "")
    for (i in seq_along(statements)) {
      if (!is.null(lines)) line <<- lines[i]
      value <- eval(statements[[i]], home)
      # This also finds the functions that came by load(), or in any other way.
      for (name in intersect(names, ls(home))) assign(name, mark(home[[name]], name, beside), home)
    }
    invisible(list(value = if (length(statements)) value, visible = FALSE))
  }

  source_file <- function(file, home, chdir = FALSE, encoding = "unknown") {
    copy <- if (is.character(file)) file.path(scripts_folder, sub(".*[/\\\\]", "", file))
    if (is.character(file) && !file.exists(file) && file.exists(copy)) {
      notes <<- union(notes, list(paste(file, "was not found, so the copy in --scripts was read.")))
      file <- copy
    }
    statements <- parse(file, keep.source = FALSE, encoding = encoding)
    if (chdir) {
      before <- setwd(dirname(file))
      on.exit(setwd(before))
    }
    run_statements(statements, home)
  }

  ending <- function(...) stop(structure(class = c("quit", "condition"), list(message = "")))
  tools <- attach(NULL, name = "salmon-parity")
  tools$q <- tools$quit <- ending
  tools$source <- function(file, local = FALSE, ..., chdir = FALSE, encoding = "unknown") {
    home <- if (is.environment(local)) local else if (local) parent.frame() else globalenv()
    source_file(file, home, chdir, encoding)
  }
  tools$sys.source <- function(file, envir = baseenv(), chdir = FALSE, ...) source_file(file, envir, chdir)

  # A driver that reads no script finds those of --scripts, each in an environment of its own.
  for (code in scripts) {
    script <- read_script(code)
    home <- script_environment(script$functions, script$constants)
    for (name in intersect(names, ls(home))) {
      assign(name, mark(home[[name]], name, ls(home)), home)
      tools[[name]] <- if (is.null(tools[[name]])) home[[name]] else local({
        clashing <- name
        function(...) stop("several scripts define ", clashing, ": source the one that is meant")
      })
    }
  }

  start_stream(NULL)
  setwd(folder)
  error <- tryCatch({
    parsed <- parse(text = text, keep.source = TRUE, encoding = "UTF-8")
    lines <- vapply(attr(parsed, "srcref"), function(ref) as.integer(ref)[7], 0L)
    run_statements(parse(text = text, keep.source = FALSE, encoding = "UTF-8"), globalenv(), lines)
    ""
  }, quit = function(e) "", error = conditionMessage)
  list(definitions = definitions, calls = calls, notes = notes, error = error, line = paste(line))
}
