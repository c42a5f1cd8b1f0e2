# cv.glmnet on the problem that bench/glmnet.js wrote into a folder. It prints the least time, its λ and error, and writes its grid there.
suppressMessages(library(glmnet))
given <- commandArgs(TRUE)
folder <- given[1]
family <- given[2]
ratio <- as.numeric(given[3])
rows <- as.integer(given[4])
cols <- as.integer(given[5])
load <- function(name) {
  path <- file.path(folder, name)
  readBin(path, 'double', file.size(path) / 8)
}
A <- if (file.exists(file.path(folder, 'row'))) {
  sparseMatrix(load('row') + 1, load('col') + 1, x = load('value'), dims = c(rows, cols))
} else matrix(load('value'), rows, byrow = TRUE)
b <- load('b')
folds <- load('folds') + 1
seconds <- Inf
for (run in 1:2) {
  spent <- system.time(fit <- cv.glmnet(A, b, family = family, alpha = ratio, foldid = folds, lambda.min.ratio = 0.01))
  seconds <- min(seconds, spent[['user.self']] + spent[['sys.self']])
}
cat(seconds, fit$lambda.min, min(fit$cvm))
writeBin(fit$lambda, file.path(folder, 'lambdas'))
