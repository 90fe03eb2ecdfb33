#ifndef SUPOPT_CONTROL_GRID_FIXED_H
#define SUPOPT_CONTROL_GRID_FIXED_H

#include "control/grid/plan.h"
#include "control/job.h"

/* Fills in the result, with the status; or returns false, and leaves the job to
 * the stage solver, with the best control that is known, or NULL. Unless
 * `patient`, it does so as soon as that solver would be faster. */
bool grid_job(const ocp_job *job, bool patient, const double **best);

/* Sets x (steps + 1 by states) for the plan's control. */
void grid_states(const mesh_plan *plan, double *x);

#endif
