#include "lp/check/parts.h"

#include <string.h>

checker checker_open(pool *memory, const supopt_lp *lp, const quadratic *curved,
                     const accuracy *goal, const double *unit) {
  const int m = lp->a.rows;
  double *product = curved ? POOL_TAKE(memory, double, 2 * lp->a.cols) : NULL;
  return (checker){.lp = lp,
                   .curved = curved,
                   .product = product,
                   .product_size = product ? product + lp->a.cols : NULL,
                   .least_multiplier =
                       curved && unit ? POOL_TAKE(memory, double, m) : NULL,
                   .goal = goal,
                   .unit = unit,
                   .value = POOL_TAKE(memory, double, m),
                   .size = POOL_TAKE(memory, double, m),
                   .count = POOL_TAKE(memory, double, m),
                   .row_largest = POOL_TAKE(memory, double, m),
                   .price = POOL_TAKE(memory, total, lp->a.cols),
                   .sum = POOL_TAKE(memory, precise, m),
                   .in_support = POOL_TAKE(memory, bool, lp->a.cols)};
}

static void check_claim(checker *c, answer *found) {
  memset(c->in_support, 0, (size_t)c->lp->a.cols * sizeof *c->in_support);
  for (int k = 0; k < found->support.size; k++)
    c->in_support[found->support.cols[k]] = true;
  if (found->status == SUPOPT_OPTIMAL) {
    check_optimum(c, found);
  } else if (found->status == SUPOPT_INFEASIBLE) {
    c->largest_term = 0;
    check_farkas(c, found);
  } else {
    if (c->curved && !found->feasible)
      check_objective(c, found->x);
    check_stop(c, found);
    if (found->status == SUPOPT_UNBOUNDED)
      check_ray(c, found);
  }
}

void check_answer(checker *c, answer *found) {
  const supopt_lp *lp = c->lp;
  const verdict failed = {.point_error = INFINITY,
                          .error = INFINITY,
                          .primal_need = INFINITY,
                          .dual_need = INFINITY};
  const bool finite = vector_finite(lp->a.cols, found->x);
  for (int j = 0; j < lp->a.cols; j++)
    found->x[j] = clamp(finite ? found->x[j] : 0, lp->lb[j], lp->ub[j]);
  found->check = failed;
  found->check.error = 0;
  found->check.sharp = true;
  if (found->feasible) {
    check_point(c, found);
    found->objective =
        c->curved ? check_objective(c, found->x) : objective_at(lp, found->x);
    if (!finite || !isfinite(found->objective)) {
      found->check = failed;
      return;
    }
  }
  check_claim(c, found);
  if (found->status == SUPOPT_NUMERICAL)
    found->check.error = INFINITY;
  found->check.sharp = found->check.sharp && is_accepted(found);
  found->check.rounded |=
      found->status == SUPOPT_OPTIMAL && !c->goal->relative &&
      larger(found->check.violation,
             found->beta - SHARP_SHARE * fabs(found->objective)) >
          0.1 * c->goal->miss;
}
