/* The sizes against which every weight and tolerance is measured, so that units
 * and offsets do not matter. */
#ifndef SUPOPT_CONTROL_STAGE_SCALE_H
#define SUPOPT_CONTROL_STAGE_SCALE_H

#include "control/stage/table.h"

typedef struct {
  /* For each variable, and for each row: how far it moves along the path, and
   * how large its terms are. */
  double *spread, *size, *row_spread, *row_size;
  /* The spread, or more if a free start can shift the row as a whole. */
  double *row_move;
  double objective; /* how far the loss moves with them */
  double *reach;    /* width by controls: the spread that each unit can make */
  double *rest;     /* the spread with no control */
  double *slope;    /* of each variable: the sum of its linear costs' sizes */
  double *move;     /* how far each variable may be from where it is best */
  double *allowed;  /* a move that the bounds allow, however little is in use */
  double *first;    /* the spread of each free state at the first guess */
  bool unstable;    /* the probe has had to stop early */
  double *use;      /* of each control, in its units */
  bool has_linear_costs;
} stage_scale;

/* Probes the dynamics, for as long as they do not grow much. `lines` is
 * scratch. Failure shows in memory->failed. */
stage_scale scale_open(pool *memory, const stage_table *table, double *lines);

/* For the path z, with its rows' values and what they cost. Before there is a
 * path, `guessed` counts each control at its whole unit. */
void scale_update(stage_scale *scale, const stage_table *table, const double *z,
                  double row_costs, bool guessed);

/* The weight at which the move of row r costs the whole objective. */
static inline double scale_weight(const stage_scale *scale, int r) {
  return scale->objective / (scale->row_move[r] * scale->row_move[r]);
}

#endif
