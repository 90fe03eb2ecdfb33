#include "control/dynamics/cancelled.h"

#include "control/tolerances.h"
#include "linalg/vector.h"

/* What the other states bring to state i, for as long as it keeps that. */
static double sum_of_causes(const coupling *plant, int i, const double *size) {
  const double *row = plant->a + i * plant->row_stride;
  const double decay = plant->still - row[i * plant->column_stride];
  double sum = 0;
  for (int j = 0; j < plant->states; j++)
    sum += j == i ? 0 : fabs(row[j * plant->column_stride]) * size[j];
  return sum * (decay * plant->span > 1 ? 1 / decay : plant->span);
}

/* A state that such a state drives follows in the next pass. */
void raise_cancelled(coupling plant, double *size) {
  bool raised = true;
  for (int pass = 0; raised && pass < plant.states; pass++) {
    raised = false;
    for (int i = 0; i < plant.states; i++) {
      const double causes = sum_of_causes(&plant, i, size);
      if (size[i] < CANCELLED_STATE * causes && isfinite(causes)) {
        size[i] = causes;
        raised = true;
      }
    }
  }
}
