/* Moves of the plan, and what they do to the objective and its gradient. */
#include "qp/primal.h"

/* Less curvature is rounding: beside that of the move's own variables, and
 * beside what noise in its rates could bring. */
static const double flat = 1e-14, flat_by_noise = 1e-24;

static int list_curved(const primal *w, int place, double rate, int count) {
  const int variable = w->s->order.variable[place];
  w->listed[count] = variable;
  w->listed_value[count] = rate;
  return count + (w->diagonal[variable] > 0 && rate != 0);
}

/* Sets the product and the curvature. */
static void multiply(primal *w, packed independents) {
  const solver *s = w->s;
  direction *move = &w->move;
  int count = 0;
  for (int k = 0; k < independents.count; k++)
    count = list_curved(w, independents.index[k], independents.value[k], count);
  for (int k = 0; k < move->dependents.count; k++)
    count = list_curved(w, s->cols + packed_index(move->dependents, k),
                        move->dependents.value[k], count);
  for (int k = 0; k < w->curved_count && !move->is_linear; k++)
    move->product[w->curved[k]] = 0;
  for (int k = 0; k < count; k++)
    packed_add(matrix_column(&s->lp.p, w->listed[k]),
               s->lp.p_factor * w->listed_value[k], move->product);
  double curvature = 0, own = 0;
  for (int k = 0; k < count; k++) {
    const double rate = w->listed_value[k];
    curvature += rate * move->product[w->listed[k]];
    own += rate * rate * w->diagonal[w->listed[k]];
  }
  const double least = flat * own + flat_by_noise * w->largest_diagonal;
  move->is_linear = count == 0;
  move->curvature = curvature > least ? curvature : 0;
}

/* target += factor * Z' * product */
static void add_reduced_product(primal *w, double factor, double *target) {
  const solver *s = w->s;
  int count = 0;
  for (int k = 0; k < w->curved_count; k++) {
    const int j = w->curved[k], place = s->order.place[j];
    const double entry = w->move.product[j];
    if (place < s->cols) {
      target[place] += factor * entry;
    } else if (entry != 0) {
      w->listed[count] = place - s->cols;
      w->listed_value[count++] = entry;
    }
  }
  if (count == 0)
    return;
  const double size = vector_largest(count, w->listed_value);
  vector_scale(count, 1 / size, w->listed_value);
  const packed weights = {count, w->listed, w->listed_value};
  packed_add(s->system.methods->combine_rows(s->system.self, weights),
             factor * size, target);
}

/* The move of independent q alone, which is about to be the last member. */
void follow_edge(primal *w, int q, double heading) {
  const solver *s = w->s;
  direction *move = &w->move;
  const double one = 1;
  move->dependents = s->system.methods->column(s->system.self, q);
  multiply(w, (packed){1, &q, &one});
  if (!move->is_linear) {
    vector_fill(s->cols, 0, w->reduced);
    add_reduced_product(w, 1, w->reduced);
  }
  vector_fill(w->hessian.size, 0, move->rate);
  move->rate[w->hessian.size] = heading;
  move->slope = heading * s->estimate[q];
  move->is_edge = move->has_column = true;
}

/* The move that the rates define, scaled to a largest rate of 1. */
void follow_rates(primal *w) {
  const solver *s = w->s;
  direction *move = &w->move;
  const int size = w->hessian.size;
  vector_scale(size, 1 / vector_largest(size, move->rate), move->rate);
  const packed change = {size, w->member, move->rate};
  move->dependents = s->system.methods->combine(s->system.self, change);
  multiply(w, change);
  move->slope = packed_dot(change, s->estimate);
  move->is_edge = false;
}

/* To the least objective that the second support can reach. */
void newton_direction(primal *w) {
  for (int k = 0; k < w->hessian.size; k++)
    w->move.rate[k] = -w->s->estimate[w->member[k]];
  cholesky_forward(&w->hessian, w->move.rate);
  cholesky_backward(&w->hessian, w->move.rate);
  follow_rates(w);
  w->move.has_column = false;
}

/* What the dependents' rates have to be multiplied by. */
double heading_of(const primal *w) {
  return w->move.is_edge ? w->move.rate[w->hessian.size - 1] : 1;
}

void move_along(primal *w, double length) {
  solver *s = w->s;
  const direction *move = &w->move;
  const int size = w->hessian.size;
  const double signed_length = length * heading_of(w);
  packed_add((packed){size, w->member, move->rate}, length, s->pseudo_plan);
  packed_add(move->dependents, signed_length, s->pseudo_plan + s->cols);
  s->objective += length * (move->slope + 0.5 * length * move->curvature);
  if (!move->is_linear && move->is_edge)
    vector_add(s->cols, signed_length, w->reduced, s->estimate);
  else if (!move->is_linear)
    add_reduced_product(w, length, s->estimate);
  s->fresh = false;
}
