# Load, describe and instrument the scripts.

is_call_to <- function(x, names) is.call(x) && is.name(x[[1]]) && as.character(x[[1]]) %in% names

# The top-level `name <- function(...)` statements of a file, unevaluated. The last of a name wins.
definitions <- function(path) {
  found <- list()
  for (statement in parse(path, keep.source = FALSE, encoding = "UTF-8")) {
    assigns <- is_call_to(statement, c("<-", "=", "<<-")) && !is.call(statement[[2]])
    if (assigns && is_call_to(statement[[3]], "function")) {
      found[[as.character(statement[[2]])]] <- statement[[3]]
    }
  }
  found
}

# Each script gets an environment of its own that skips the global one, where a variable named T
# would change its results.
script_environment <- function(functions) {
  home <- new.env(parent = as.environment("package:stats"))
  for (name in names(functions)) assign(name, eval(functions[[name]], home), envir = home)
  home
}

# The parse tree as text. Unlike deparse(), it is the same in every version of R.
tree <- function(x) {
  if (is.name(x)) return(paste0("`", as.character(x), "`"))
  if (is.null(x)) return("NULL")
  if (is.character(x)) return(json_string(x))
  if (is.atomic(x)) return(paste0(typeof(x), ":", if (is.complex(x)) format(x) else digits(x)))
  parts <- as.list(x)
  if (is_call_to(x, "function")) parts <- parts[1:3]
  paste0("(", paste(names(parts), vapply(parts, tree, ""), sep = "=", collapse = " "), ")")
}

strings_in <- function(x) {
  if (is.character(x)) x else if (is.call(x)) unlist(lapply(as.list(x), strings_in))
}

describe_function <- function(definition) {
  defaults <- lapply(as.list(definition[[2]]), function(default) {
    if (identical(default, quote(expr = ))) return("")
    # Only constants are worked out: describing a script runs none of its code.
    constants <- mget(c("c", "log", "-", "+", "*", "/", "^", "(", "T", "F"), baseenv())
    tryCatch(digits(eval(default, constants, emptyenv())), error = function(e) "<expression>")
  })
  list(tree = tree(definition), formals = defaults)
}

# Make each `if` and `while` record which way it went, and each stop() that it was reached.
branches <- new.env()

instrument <- function(x, where) {
  if (!is.call(x)) return(x)
  for (i in seq_along(x)) if (is.call(x[[i]])) x[[i]] <- instrument(x[[i]], paste0(where, ".", i))
  outcomes <- if (is_call_to(x, c("if", "while"))) c("TRUE", "FALSE") else if (is_call_to(x, "stop")) "stop"
  if (is.null(outcomes) || length(x) < 2) return(x)
  for (outcome in outcomes) branches[[paste(where, outcome)]] <- "no"
  x[[2]] <- as.call(list(function(value) {
    outcome <- if (length(outcomes) == 1) "stop" else paste(as.logical(value))
    if (length(outcome) == 1 && outcome %in% outcomes) branches[[paste(where, outcome)]] <- "yes"
    value
  }, x[[2]]))
  x
}
