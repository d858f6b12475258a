# 99 quantile regressions by one method of quantreg: Rscript regressions.R METHOD LEARN ANSWER
suppressMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.matrix(read.csv(arguments[2], header = FALSE))
y <- rows[, 1]
x <- cbind(1, rows[, 2:3])
levels <- 1:99 / 100

# The fitting functions are called directly, since rq() adds the cost of a model frame.
one_by_one <- function(fit, ...) sapply(levels, function(level) fit(x, y, tau = level, ...)$coefficients)
sample_size <- length(y)^(2 / 3) * sqrt(ncol(x))
pfnb <- function(share) rq.fit.pfnb(x, y, levels, m0 = floor(share * sample_size))$coefficients
fit <- function() switch(arguments[1],
  "br" = one_by_one(rq.fit.br),
  "fn" = one_by_one(rq.fit.fnb),
  "pfn" = one_by_one(rq.fit.pfn),
  "qfnb" = rq.fit.qfnb(x, y, levels)$coefficients,
  "ppro" = rq.fit.ppro(x, y, levels)$coefficients,
  "ppro-br" = rq.fit.ppro(x, y, levels, pmethod = "br")$coefficients,
  "pfnb" = pfnb(1),
  "pfnb-half" = pfnb(1 / 2),
  "pfnb-double" = pfnb(2))

set.seed(1)
invisible(rq.fit(x, y, method = "fn"))  # loads the package's code before the timing
time <- system.time(coefficients <- suppressWarnings(fit()))
writeLines(
  c(time[["user.self"]] + time[["sys.self"]], apply(coefficients, 2, function(b) paste(sprintf("%.17g", b), collapse = ","))),
  arguments[3])
