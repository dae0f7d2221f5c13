# Duan's fit by the package DtD. It reads a CSV file of one firm, and prints the volatility and the
# median seconds of a call.

firm <- read.csv(commandArgs(trailingOnly = TRUE)[1])
fit <- function() {
  DtD::BS_fit(S = firm$equity, D = firm$debt, T. = 1, r = firm$rate, time = firm$time, method = "mle")
}
volatility <- fit()$ests[["vol"]]
seconds <- median(replicate(9, system.time(fit())[["elapsed"]]))
cat(sprintf("%.17g %.17g\n", volatility, seconds))
