#include "control/stage/fixed.h"

#include "base/options.h"
#include "base/status.h"
#include "control/problem/answer.h"
#include "control/stage/report.h"
#include "control/stage/smooth.h"
#include "control/stage/support.h"
#include "control/stage/verdict.h"
#include "linalg/vector.h"

void stage_job(const ocp_job *job) {
  progress *course = job->course;
  lowered problem;
  if (job_lower(job, false, &problem, &job->result->info) != SUPOPT_OK ||
      report_crossed(job, &problem.form))
    return;
  stage_solver *solver =
      stage_open(job->memory, &problem.form, course->options);
  if (!solver)
    return;
  if (support_is_staged(job->start.support))
    support_import(solver, job->start.support);
  if (job->start.u)
    stage_start_from(solver, job->start.u, course);
  if (isinf(course->loss) && options_watched(course->options))
    stage_offer(solver, NULL, course);
  const supopt_status status = stage_decide(job->memory, solver, course);
  if (isfinite(course->loss) && status != SUPOPT_NO_MEMORY) {
    report_path(job, &problem, solver);
    report_prices(job, &problem, solver);
  }
  progress_conclude(course, status, &job->result->info);
  if (status == SUPOPT_INFEASIBLE)
    report_conflict(job, solver);
  if (status == SUPOPT_NUMERICAL && solver->point.scale.unstable)
    explain_growth(&job->result->info);
  if (status == SUPOPT_UNBOUNDED)
    explain_unbounded(&job->result->info);
  if (solver->supported && job_takes_support(job))
    support_export(solver, job->support_room, &job->result->support);
}

void smooth_job(const ocp_job *job) {
  progress *course = job->course;
  supopt_info *info = &job->result->info, fault = {0};
  const double rough = total_variation(job);
  lowered problem;
  if (!(rough > 0) || job_lower(job, true, &problem, &fault) != SUPOPT_OK)
    return;
  stage_solver *solver =
      stage_open(job->memory, &problem.form, course->options);
  if (!solver)
    return;
  course->loss = course->sense * info->objective;
  course->bound = course->loss - info->beta;
  course->u = job->result->u;
  stage_guess(solver);
  const double allowed = larger(job->terms->smooth * fabs(course->loss),
                                SETTLED_GAP * solver->point.scale.objective);
  supopt_status status = SUPOPT_OK;
  const bool found = stage_smooth(job->memory, &problem, solver, allowed, rough,
                                  course, &status);
  solver->priced = false;
  if (found)
    report_path(job, &problem, solver);
  const bool stopped = status == SUPOPT_NO_MEMORY || was_cut_short(status);
  progress_conclude(course, stopped ? status : SUPOPT_OPTIMAL, info);
  if (!stopped)
    info_explain(info, SUPOPT_OPTIMAL,
                 found ? "Of the controls within smooth of the optimum, this "
                         "one varies least; beta covers what that costs."
                       : "The control is optimal, but rounding errors kept a "
                         "smoother one from being found.");
}
