/* The end rows of a plant as a sum of impulse responses. With s the time to go,
 * and each input scaled to |v| <= 1 about the middle of its range,
 *
 *     y(T) = H (x(T) - x0) = the integral over [0, T] of H exp(A s) b [v; 1],
 *
 * where the last column of b is the drift: x' at x0 under the middle input. The
 * integrand does not depend on T. The target is low <= y(T) <= high. */
#ifndef SUPOPT_ARCS_ARC_MODEL_H
#define SUPOPT_ARCS_ARC_MODEL_H

#include "control/problem/signal.h"
#include "linalg/schur.h"
#include "supopt/mintime.h"

typedef struct {
  int states, inputs, rows;
  double *a, *b, *h;
  double *low, *high;
  double *size;         /* rows: the magnitudes behind low and high */
  double *mixing;       /* rows by rows: these rows from the caller's */
  double *umin, *umax;  /* inputs */
  schur_form modes;     /* of `a` before they are set apart */
  double growth, decay; /* the fastest rates of each kind, or 0 */
  double blow_up;       /* the growth of all the caller's states */
  bool modal;           /* `a` is triangular, with falling real parts */
} arc_model;

/* Copies a matrix into the top left corner of one that has `height` rows. */
void copy_corner(int rows, int cols, const double *source, int height,
                 double *target);

bool varies_in_time(const supopt_plant *plant,
                    const supopt_constraints *limits);

static inline bool is_delayed(const supopt_plant *plant) {
  return plant->ad.value || plant->input_delay != 0;
}

/* Why a well-formed problem has no such model, as a clause, or NULL. */
const char *arc_model_obstacle(const supopt_plant *plant,
                               const supopt_constraints *limits);

/* The horizon beyond which the modes should be set apart. */
double arc_model_plain_until(const arc_model *model);

/* Changes to coordinates in which a mode that dies out becomes exactly zero,
 * and one that grows stays out of as many rows as it can. The first `mixed`
 * rows may be combined. */
supopt_status arc_model_set_modes_apart(pool *memory, int mixed,
                                        arc_model *model);

/* Opens the model with its modes set apart if `horizon` calls for it. */
supopt_status arc_model_open_for(pool *memory, const supopt_plant *plant,
                                 const supopt_constraints *limits,
                                 const double *x0, double horizon, int mixed,
                                 arc_model *model);

/* The input for a level from -1 to 1. */
double arc_model_input(const arc_model *model, int input, double level);

#endif
