/* What a quadratic term adds to the check. A convex objective lies above its
 * tangent, so the proof of an optimum is that of a linear program whose costs
 * are the gradient. */
#include "lp/check/parts.h"

/* Among the terms, an entry counts as no less than the rounding of all x. */
static void multiply(checker *c, const double *x) {
  const double *root = c->curved->root;
  const double noise =
      c->unit ? DBL_EPSILON * extent_of(c, x, false).scaled : 0;
  sum_rows(&c->curved->p, x, c->product, c->product_size);
  c->largest_term = 0;
  for (int j = 0; j < c->lp->a.cols; j++) {
    c->largest_term = larger(root[j] * fabs(x[j]), c->largest_term);
    c->product_size[j] += c->unit ? root[j] * root[j] * noise * c->unit[j] : 0;
  }
}

/* Also sets the product. */
double check_objective(checker *c, const double *x) {
  const supopt_lp *lp = c->lp;
  total sum = {lp->offset, 0};
  multiply(c, x);
  for (int j = 0; j < lp->a.cols; j++) {
    sum.value += (lp->c[j] + 0.5 * c->product[j]) * x[j];
    sum.size += (fabs(lp->c[j]) + 0.5 * c->product_size[j]) * fabs(x[j]);
  }
  return sum.size > 1e3 * fabs(sum.value) && isfinite(sum.size)
             ? whole_objective(lp, c->curved, x)
             : sum.value;
}

/* The support's columns give the multipliers. One that is lost in the rounding
 * of the gradient in each of those is zero. */
void drop_gradient_noise(const checker *c, answer *found) {
  const supopt_lp *lp = c->lp;
  double *least = c->least_multiplier;
  vector_fill(lp->a.rows, INFINITY, least);
  for (int k = 0; k < found->support.size; k++) {
    const int j = found->support.cols[k];
    const packed column = matrix_column(&lp->a, j);
    const double noise = PLAIN_ROUNDING * c->product_size[j];
    for (int e = 0; e < column.count; e++) {
      const int i = packed_index(column, e);
      if (column.value[e] != 0)
        least[i] = smaller(noise / fabs(column.value[e]), least[i]);
    }
  }
  for (int i = 0; i < lp->a.rows; i++)
    if (fabs(found->y[i]) < least[i] && isfinite(least[i]))
      found->y[i] = 0;
}

/* The multipliers carry the rounding of the gradient, even where it cancels. */
extent with_gradient(const checker *c, extent y) {
  for (int j = 0; c->curved && c->unit && j < c->lp->a.cols; j++) {
    const packed column = matrix_column(&c->lp->a, j);
    const double size = c->product_size[j];
    const double entry =
        size > 0 ? vector_largest(column.count, column.value) : 0;
    if (entry > 0)
      y = (extent){larger(size * c->unit[j], y.scaled),
                   larger(size / entry, y.given)};
  }
  return y;
}

/* Curvature beyond rounding would end the ray. Returns the least slope that
 * rounding of P could not level off within the digits of the objective. */
double check_flat_ray(checker *c, const double *ray, verdict *found) {
  const extent most = extent_of(c, ray, false);
  double slope = 0;
  multiply(c, ray);
  for (int j = 0; j < c->lp->a.cols; j++) {
    const double root = c->curved->root[j];
    const double own = c->unit ? root * c->unit[j] * most.scaled : 0;
    const packed column = matrix_column(&c->curved->p, j);
    const double least =
        smaller(root * larger(c->largest_term, own),
                most.given * vector_largest(column.count, column.value));
    judge_zero(c, c->product[j], c->product_size[j] + least, found);
    slope += root > 0 ? fabs(c->lp->c[j] * ray[j]) : 0;
  }
  return sqrt(DBL_EPSILON) * slope;
}
