/* States whose causes cancel, as the twist of two equal drives does. All that
 * shows of them is rounding, which is no size to measure a miss against. */
#ifndef SUPOPT_CONTROL_CANCELLED_H
#define SUPOPT_CONTROL_CANCELLED_H

#include <stddef.h>

/* The matrix of x' = a x or of x(k+1) = a x(k), and how long it acts. */
typedef struct {
  int states;
  const double *a;
  ptrdiff_t row_stride, column_stride;
  double still; /* the diagonal entry of a state that stays: 0 or 1 */
  double span;  /* a time or a count of steps */
} coupling;

/* Gives each such state the size that it would have if they added up. */
void raise_cancelled(coupling plant, double *size);

#endif
