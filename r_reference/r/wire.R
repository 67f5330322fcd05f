# Requests in, JSON out. A request is data, and no part of it is ever evaluated as code.
#
# A request is one line of tab-separated fields: an operation, then name:type:value,value,...
# Type d is doubles as their eight bytes in hex, l is logicals, and s is UTF-8 strings in hex.
# Names are in hex too.

from_hex <- function(text) {
  starts <- seq_len(nchar(text) / 2) * 2 - 1
  if (length(starts)) as.raw(strtoi(substring(text, starts, starts + 1), 16L)) else raw()
}

text_from_hex <- function(text) {
  decoded <- rawToChar(from_hex(text))
  Encoding(decoded) <- "UTF-8"
  decoded
}

read_field <- function(field) {
  parts <- c(strsplit(field, ":", fixed = TRUE)[[1]], "")
  items <- strsplit(parts[3], ",", fixed = TRUE)[[1]]
  value <- switch(parts[2],
    d = readBin(from_hex(paste(items, collapse = "")), "double", length(items), endian = "big"),
    l = items == "1",
    s = vapply(substring(items, 2), text_from_hex, "", USE.NAMES = FALSE)
  )
  stats::setNames(list(value), text_from_hex(parts[1]))
}

json_string <- function(text) {
  if (!grepl("[^A-Za-z0-9 .+-]", text, perl = TRUE, useBytes = TRUE)) return(paste0('"', text, '"'))
  codes <- utf8ToInt(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "?"))
  plain <- codes >= 32 & codes < 127 & !codes %in% c(34, 92)
  pieces <- ifelse(plain, intToUtf8(codes, multiple = TRUE), sprintf("\\u%04x", pmin(codes, 65533L)))
  paste0('"', paste(pieces, collapse = ""), '"')
}

# Named lists are objects, other lists are arrays, and character vectors of length 1 are strings.
to_json <- function(x) {
  if (!is.list(x)) return(json_string(x))
  items <- vapply(x, to_json, "")
  if (is.null(names(x))) return(paste0("[", paste(items, collapse = ","), "]"))
  paste0("{", paste0(vapply(names(x), json_string, ""), ":", items, collapse = ","), "}")
}

# A vector as one string, at 17 digits, with NA, NaN, Inf, TRUE and FALSE kept apart.
digits <- function(x) {
  if (is.null(x)) return("NULL")
  if (!is.numeric(x) && !is.logical(x)) return(paste0("<", class(x)[1], ">"))
  paste(if (is.logical(x)) paste(x) else sprintf("%.17g", as.double(x)), collapse = " ")
}

serve <- function(folder) {
  replies <- file(file.path(folder, "replies"), "w")
  on.exit(close(replies))
  for (line in readLines(file.path(folder, "requests"))) {
    fields <- strsplit(line, "\t", fixed = TRUE)[[1]]
    request <- do.call(c, c(list(list()), lapply(fields[-1], read_field)))
    ours <- startsWith(c(names(request), character()), ".")
    reply <- do.call(operations[[fields[1]]], c(request[ours], list(args = request[!ours])))
    writeLines(to_json(reply), replies)
    flush(replies)
  }
}
