# Load, describe and instrument the scripts.

is_call_to <- function(x, names) is.call(x) && is.name(x[[1]]) && as.character(x[[1]]) %in% names

# Each script gets an environment of its own that skips the global one, where a variable named T
# would change its results.
script_environment <- function(functions, constants) {
  home <- list2env(constants, parent = as.environment("package:stats"))
  for (name in names(functions)) assign(name, eval(functions[[name]], home), envir = home)
  home
}

# The parse tree as text. Unlike deparse(), it is the same in every version of R.
# With `arrows`, an assignment by `=` is written as one by `<-`.
tree <- function(x, arrows = FALSE) {
  if (is.name(x)) return(paste0("`", as.character(x), "`"))
  if (is.null(x)) return("NULL")
  if (is.character(x)) return(json_string(x))
  if (is.atomic(x)) return(paste0(typeof(x), ":", if (is.complex(x)) format(x) else digits(x)))
  parts <- as.list(x)
  if (is_call_to(x, "function")) parts <- parts[1:3]
  if (arrows && is_call_to(x, "=")) parts[[1]] <- as.name("<-")
  paste0("(", paste(names(parts), vapply(parts, tree, "", arrows), sep = "=", collapse = " "), ")")
}

strings_in <- function(x) {
  if (is.character(x)) x else if (is.call(x)) unlist(lapply(as.list(x), strings_in))
}

numbers_in <- function(x) {
  if (is.numeric(x)) return(as.double(x))
  if (!is.call(x)) return(NULL)
  whole <- literal(x, list())  # such as 10^5
  c(if (is.numeric(whole)) whole, unlist(lapply(parts_of(x), numbers_in)))
}

describe_function <- function(name, script) {
  definition <- script$functions[[name]]
  defaults <- lapply(as.list(definition[[2]]), function(default) {
    if (identical(default, quote(expr = ))) return("")
    # Only constants are worked out: describing a script runs none of its code.
    value <- literal(default, script$constants)
    if (is.null(value)) "<expression>" else digits(value)
  })
  used <- names_in(definition)
  constants <- script$constants[names(script$constants) %in% used$reads]
  numbers <- c(numbers_in(definition), unlist(lapply(constants, numbers_in)))
  list(
    tree = tree(definition), tree_with_arrows = tree(definition, TRUE), formals = defaults,
    lines = as.list(paste(script$spans[[name]])), alias = paste(name %in% script$aliases),
    deparsed = as.list(deparse(definition, width.cutoff = 80)),
    numbers = as.list(sprintf("%.17g", unique(numbers[is.finite(numbers)]))),
    reads = as.list(used$reads), free = as.list(setdiff(used$reads, used$binds))
  )
}

describe_script <- function(script) {
  list(
    functions = sapply(names(script$functions), describe_function, script, simplify = FALSE),
    constants = lapply(script$constants, function(x) paste(vapply(x, tree, ""), collapse = " ")),
    statements = script$statements
  )
}

# Make each `if` and `while` record which way it went, and each stop() that it was reached.
# An outcome holds "" once it is reached, and until then its description.
branches <- new.env()

instrument <- function(x, owner, where = owner) {
  if (!is.call(x)) return(x)
  text <- if (length(x) > 1) paste0(deparse(x[[1]])[1], "(", deparse(x[[2]], width.cutoff = 200)[1], ")")
  for (i in seq_along(x)) if (is.call(x[[i]])) x[[i]] <- instrument(x[[i]], owner, paste0(where, ".", i))
  outcomes <- if (is_call_to(x, c("if", "while"))) c("TRUE", "FALSE") else if (is_call_to(x, "stop")) "stop"
  if (is.null(outcomes) || length(x) < 2) return(x)
  for (outcome in outcomes) {
    never <- if (outcome == "stop") "reached" else outcome
    branches[[paste(where, outcome)]] <- paste0(owner, ": ", gsub("`", "", text), " is never ", never)
  }
  x[[2]] <- as.call(list(function(value) {
    outcome <- if (length(outcomes) == 1) "stop" else paste(as.logical(value))
    if (length(outcome) == 1 && outcome %in% outcomes) branches[[paste(where, outcome)]] <- ""
    value
  }, x[[2]]))
  x
}
