# Account for every top-level statement of a script, without running any of them.

# Calls that can change neither a function nor the kind of generator. Whatever is not here can.
harmless_calls <- c(
  "{", "(", "if", "for", "while", "repeat", "break", "next", "return", "function", "<-", "=",
  "+", "-", "*", "/", "^", "%%", "%/%", "%in%", ":", "!", "&", "|", "&&", "||",
  "==", "!=", "<", ">", "<=", ">=", "$", "[", "[[",
  "abs", "all", "any", "as.data.frame", "as.double", "as.integer", "as.numeric", "c", "cbind",
  "ceiling", "colnames", "data.frame", "exp", "expand.grid", "floor", "ifelse", "invisible",
  "is.double", "is.logical", "is.na", "is.null", "is.numeric", "length", "list", "log", "log10",
  "matrix", "max", "mean", "min", "names", "ncol", "nrow", "numeric", "pmax", "pmin", "pnorm", "pt",
  "qnorm", "qt", "range", "rbind", "rbinom", "rep", "rnorm", "round", "rownames", "runif", "sd", "seq",
  "seq_along", "seq_len", "signif", "sqrt", "sum", "unlist", "var", "which", "system.time",
  "cat", "format", "head", "message", "paste", "paste0", "print", "sprintf", "str", "summary",
  "warning", "read.csv", "read.table", "write.csv", "write.table", "setwd",
  "abline", "axis", "dev.off", "hist", "legend", "lines", "par", "pdf", "plot", "png", "points", "title"
)
applying_calls <- c("apply", "lapply", "sapply", "vapply")
# Calls that are harmless with these arguments only. "" is one argument with no name.
limited_calls <- list(
  set.seed = c("", "seed"),
  options = c("digits", "scipen", "width"),
  "knitr::opts_chunk$set" = c("echo", "message", "warning", "comment", "fig.width", "fig.height")
)
reserved <- c(harmless_calls, applying_calls, names(limited_calls), "stop", "library", "rm", "ls")

is_assignment <- function(x) is_call_to(x, c("<-", "=", "<<-")) && length(x) == 3

# The parts of a call or of a list of formals, without those left empty.
parts_of <- function(x) {
  parts <- as.list(x)
  if (is_call_to(x, "function")) parts <- c(parts[1], as.list(x[[2]]), list(x[[3]]))
  parts[!vapply(seq_along(parts), function(i) identical(parts[[i]], quote(expr = )), TRUE)]
}

# The variable that `x`, `x[i]` or `names(x)` assigns to; NA if that is done by some other function.
target_of <- function(x) {
  if (!is.call(x)) return(as.character(x))
  if (is_call_to(x, c("[", "[[", "$", "names", "colnames", "rownames"))) target_of(x[[2]]) else NA
}

# The names that the call `x` itself binds, apart from any call within it.
bound_by <- function(x) {
  if (is_call_to(x, "function")) names(x[[2]]) else if (is_assignment(x) || is_call_to(x, "for")) target_of(x[[2]])
}

# The names that code calls, reads and binds.
names_in <- function(x) {
  if (is.name(x)) return(list(reads = as.character(x)))
  if (!is.call(x)) return(list())
  parts <- parts_of(x)
  if (is_call_to(x, "$")) parts <- parts[1:2]
  found <- list()
  if (is.name(x[[1]])) {
    found$calls <- as.character(x[[1]])
    parts <- parts[-1]
  }
  found$binds <- bound_by(x)
  for (inner in lapply(parts, names_in)) {
    for (kind in names(inner)) found[[kind]] <- union(found[[kind]], inner[[kind]])
  }
  found
}

# Whether `x` calls nothing but harmless functions and those in `own`, and redefines none of them.
is_harmless <- function(x, own) {
  if (!is.call(x)) return(TRUE)
  head <- paste(deparse(x[[1]]), collapse = "")
  if (is.name(x[[1]])) head <- as.character(x[[1]])
  given <- c(names(x), rep("", length(x)))[seq_along(x)][-1]
  allowed <- if (head %in% names(limited_calls)) {
    all(given %in% limited_calls[[head]]) && (head != "set.seed" || length(given) == 1)
  } else if (head %in% applying_calls) {
    applied <- tryCatch(match.call(get(head, baseenv()), x)$FUN, error = function(e) NULL)
    is_call_to(applied, "function") || (is.name(applied) && as.character(applied) %in% c(harmless_calls, own))
  } else if (head == "library") {
    length(x) == 2 && deparse(x[[2]])[1] %in% c("base", "stats", "utils", "graphics")
  } else {
    head %in% c(harmless_calls, own)
  }
  bound <- bound_by(x)
  allowed && !any(is.na(bound) | bound %in% reserved) &&
    all(vapply(parts_of(x)[-1], is_harmless, TRUE, own))
}

# A literal is built from numbers, text and earlier constants by arithmetic alone.
literal_tools <- mget(c("c", "log", "exp", "sqrt", "-", "+", "*", "/", "^", "(", "T", "F", "pi"), baseenv())
literal <- function(x, constants) {
  known <- c(constants, literal_tools[!names(literal_tools) %in% names(constants)])
  value <- tryCatch(suppressWarnings(eval(x, known, emptyenv())), error = function(e) NULL)
  if (is.atomic(value)) value
}

is_r_function <- function(name) exists(name, as.environment("package:stats"), mode = "function")

# Whether giving `name` a value could change what the functions, which use `uses`, do.
reaches_functions <- function(name, uses, may_be_function) {
  if (is.na(name) || startsWith(name, ".") || name %in% uses$free) return(TRUE)
  generics <- Filter(is_r_function, union(uses$calls, reserved))
  may_be_function && (name %in% uses$calls || any(startsWith(paste0(name, "."), paste0(generics, "."))))
}

# What a statement binds, if it is one that can be loaded: a function, an alias or a constant.
binding_of <- function(x, script) {
  if (!is_assignment(x) || is.call(x[[2]])) return(NULL)
  name <- as.character(x[[2]])
  value <- x[[3]]
  original <- if (is.name(value)) as.character(value) else ""
  if (is_call_to(value, "function")) return(list(kind = "function", name = name, value = value))
  if (original %in% names(script$functions)) {
    return(list(kind = "alias", name = name, value = script$functions[[original]], of = original))
  }
  constant <- literal(value, script$constants)
  if (!is.null(constant)) return(list(kind = "constant", name = name, value = constant))
  NULL
}

# The functions and constants that `source` would leave, and if asked a row for each statement.
read_script <- function(text, with_rows = TRUE) {
  lines <- strsplit(text, "\n", fixed = TRUE)[[1]]
  parsed <- parse(text = lines, keep.source = TRUE, encoding = "UTF-8")
  spans <- lapply(attr(parsed, "srcref"), function(ref) as.integer(ref)[7:8])
  statements <- as.list(parse(text = lines, keep.source = FALSE, encoding = "UTF-8"))
  script <- list(functions = list(), constants = list(), spans = list(), aliases = character())
  bindings <- vector("list", length(statements))
  for (i in seq_along(statements)) {
    binding <- binding_of(statements[[i]], script)
    if (is.null(binding)) next
    name <- binding$name
    binding$replaces <- name %in% names(script$functions) && !identical(script$functions[[name]], binding$value)
    bindings[[i]] <- binding
    script$functions[[name]] <- if (binding$kind != "constant") binding$value
    script$constants[[name]] <- if (binding$kind == "constant") binding$value
    script$aliases <- c(setdiff(script$aliases, name), if (binding$kind == "alias") name)
    script$spans[[name]] <- if (binding$kind == "alias") script$spans[[binding$of]] else spans[[i]]
  }
  if (!with_rows) return(script)
  script$statements <- Map(
    function(row, span) c(row, first = paste(span[1]), last = paste(span[2])),
    classify(statements, bindings), spans
  )
  script
}

classify <- function(statements, bindings) {
  defined <- Filter(function(binding) isTRUE(binding$kind %in% c("function", "alias")), bindings)
  own <- vapply(defined, `[[`, "", "name")
  used <- lapply(defined, function(binding) names_in(binding$value))
  uses <- list(
    calls = unlist(lapply(used, `[[`, "calls")),
    free = unlist(lapply(used, function(found) setdiff(found$reads, found$binds)))
  )
  # A call of the script's own functions is an example only if none of them has side effects.
  tame <- all(vapply(defined, function(binding) is_harmless(binding$value, c(own, "stop")), TRUE))
  has_bound <- has_run <- FALSE
  rows <- list()
  for (i in seq_along(statements)) {
    x <- statements[[i]]
    binding <- bindings[[i]]
    doubt <- ""
    if (!is.null(binding)) {
      has_bound <- TRUE
      if (binding$replaces && has_run) {
        doubt <- "it replaces a function after other code, which may stop first"
      } else if (binding$kind == "constant" && startsWith(binding$name, ".")) {
        doubt <- "it sets a hidden variable"
      } else if (binding$kind == "alias" && reaches_functions(binding$name, list(calls = setdiff(uses$calls, own)), TRUE)) {
        doubt <- "it replaces one of R's functions"
      }
    } else if (has_bound || !deparse(x)[1] %in% c("rm(list = ls())", "rm(list = ls(all = TRUE))")) {
      has_run <- TRUE
      bound <- as.character(names_in(x)$binds)
      if (any(bound %in% own) || any(vapply(bound, reaches_functions, TRUE, uses, TRUE))) {
        doubt <- "it assigns to something that the functions use"
      } else if (!is_harmless(x, if (tame) own)) {
        doubt <- "it may change a function or the generator"
      }
    }
    kind <- if (is.null(binding)) "passed over" else binding$kind
    rows[[i]] <- list(kind = kind, name = c(binding$name, "")[1], doubt = doubt)
  }
  rows
}
