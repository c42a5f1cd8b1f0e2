/** The rows of the table in routes.ts, with the values of `method` that lead to each. */
export const ROUTE_METHODS = {
  'sparse-quadratic': ['sparse-cholesky'],
  quadratic: ['cholesky', 'lu', 'qr', 'svd', 'fourier', 'orthonormal', 'lsqr'],
  'active-set': ['active-set'],
  'coordinate-descent': ['coordinate-descent'],
  'bounded-quadratic': ['active-set'],
  'elastic-net': ['coordinate-descent'],
  'proximal-newton': ['proximal-newton'],
  'line-denoising': ['exact-prox'],
  'variation-admm': ['admm'],
  'variation-primal-dual': ['primal-dual'],
  'projected-newton': ['projected-newton'],
  'interior-point': ['interior-point'],
  admm: ['admm'],
  'primal-dual': ['primal-dual'],
  'working-set': [],
  fista: ['fista'],
  ista: ['ista'],
} as const;

export type RouteName = keyof typeof ROUTE_METHODS;

/** The algorithms that minimise a penalised objective. Each suits some penalties. */
export type MethodName = (typeof ROUTE_METHODS)[RouteName][number];

export const LASSO_METHODS = ['active-set', 'coordinate-descent', 'fista'] as const;
