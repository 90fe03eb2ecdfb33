/* A stage form laid out for vector instructions.
 *
 * Each variable has a line, with a number for each stage. A row has an entry
 * for each of its stages, and the entries of all rows follow one another. */
#ifndef SUPOPT_CONTROL_STAGE_TABLE_H
#define SUPOPT_CONTROL_STAGE_TABLE_H

#include "base/pool.h"
#include "control/problem/stage.h"

typedef struct {
  const stage_form *form;
  int width;
  ptrdiff_t stride;           /* from one line to the next */
  ptrdiff_t numbers, entries; /* in all lines, and in all rows */
  ptrdiff_t *entry;           /* the first of each row, and then the count */
  int *term_start, *term;     /* the variables that each row has */
  double *term_size;          /* their largest coefficients */
  double *low, *high, *price; /* of each entry */
} stage_table;

/* Twice the quadratic terms of a step: weight * value^2 for each entry, and a
 * ridge, share * natural * z^2, for each control and each free state. */
typedef struct {
  double *weight, *natural;
  double share;
  const double *defect; /* that the step has to close; or NULL */
  double miss;          /* of the point from which it starts */
} curvature;

/* Failure shows in memory->failed. */
stage_table table_open(pool *memory, const stage_form *form);

/* Reads the ranges and prices anew. */
void table_load(const stage_table *table);

static inline double *table_line(const stage_table *table, double *lines,
                                 int variable) {
  return lines + variable * table->stride;
}

static inline bool row_is_mixed(const stage_table *table, int r) {
  return table->term_start[r + 1] - table->term_start[r] > 1;
}

/* The curvature of the rows that are not mixed, and the controls' ridge. */
void table_diagonal(const stage_table *table, const curvature *terms,
                    double *diagonal);

/* The value of each entry at z. */
void table_values(const stage_table *table, const double *z, double *value);

/* The gradient of the linear costs plus y'value. */
void table_gradient(const stage_table *table, const double *y,
                    double *gradient);

/* Line i, stage k: by how much the dynamics exceed state i of stage k + 1.
 * A line for each link follows. */
void table_defects(const stage_table *table, const double *z, double *defect);

/* Sets the linked controls and the later states of z, up to stage `last`.
 * Unless `forced`, the drift is left out too. `work` holds two stages. */
void table_simulate(const stage_table *table, int last, bool forced, double *z,
                    double *work);

/* The transpose: turns a gradient in all variables into the gradient in the
 * controls and in what is added to the states. */
void table_adjoint(const stage_table *table, double *gradient);

#endif
