/* The public entries for optimal control over a fixed time. */
#include "base/clock.h"
#include "base/status.h"
#include "control/grid/fixed.h"
#include "control/grid/warm.h"
#include "control/problem/answer.h"
#include "control/problem/check.h"
#include "control/problem/lower.h"
#include "control/stage/fixed.h"
#include "control/stage/support.h"

/* Enough for the meshes of a problem with a few states. */
static const double usual_bytes = 1e6;

/* A stage solver's support marks this many changes for each row, on average. */
enum { MARKS_A_ROW = 1024 };

static const supopt_ocp_terms no_terms = {0};

int supopt_ocp_support_room(const supopt_ocp *ocp) {
  return warm_room(&ocp->constraints, ocp->steps);
}

int supopt_ocp_support_room_with(const supopt_ocp *ocp,
                                 const supopt_ocp_terms *terms) {
  const double n = ocp->plant.states;
  const double rows = 7.0 * ocp->plant.inputs + 4.0 * ocp->constraints.outputs;
  const double points = ocp->constraints.ends + ocp->plant.inputs + 2 * n + 1 +
                        (terms ? n * terms->waypoint_count : 0);
  return (int)clamp(rows * smaller(ocp->steps, MARKS_A_ROW) + points,
                    supopt_ocp_support_room(ocp), 2.0 * SUPOPT_MAX_MOMENTS);
}

static supopt_status check_call(const ocp_job *job, bool may_be_free) {
  const supopt_ocp *ocp = job->ocp;
  supopt_info *info = &job->result->info;
  if (check_options(job->course->options, info) != SUPOPT_OK ||
      check_problem(ocp, info) != SUPOPT_OK ||
      check_terms(ocp, job->terms, info) != SUPOPT_OK ||
      (may_be_free ? check_free : check_finite)(ocp->plant.states, ocp->x0,
                                                "x0", info) != SUPOPT_OK)
    return info->status;
  const ptrdiff_t moments = (ptrdiff_t)ocp->steps * ocp->plant.inputs;
  return job->start.u ? check_finite(moments, job->start.u, "u0", info)
                      : SUPOPT_OK;
}

/* The start may share its arrays with the result, whose support is emptied. */
static void detach_support(ocp_job *job, supopt_ocp_support *copy) {
  supopt_ocp_support *support = &job->result->support;
  if (job->start.support) {
    *copy = *job->start.support;
    job->start.support = copy;
  }
  support->steps = job->ocp->steps;
  support->size = support->edge_count = 0;
}

void job_take_path(const ocp_job *job) {
  const supopt_ocp *ocp = job->ocp;
  supopt_ocp_result *result = job->result;
  if (!result->u)
    result->u = POOL_TAKE(job->memory, double,
                          (ptrdiff_t)ocp->steps * ocp->plant.inputs);
  if (!result->x)
    result->x =
        POOL_TAKE(job->memory, double, (ocp->steps + 1L) * ocp->plant.states);
}

/* A problem that suits both solvers goes to the faster one, and to the other if
 * rounding defeats that. */
static void solve_by_either(const ocp_job *job) {
  ocp_job staged = *job;
  const bool plain = !job->lower && problem_is_plain(job->ocp, job->terms) &&
                     !support_is_staged(job->start.support);
  if (plain && grid_job(job, false, &staged.start.u))
    return;
  job->course->loss = INFINITY;
  stage_job(&staged);
  if (!plain || job->result->info.status != SUPOPT_NUMERICAL)
    return;
  job->course->loss = INFINITY;
  job->course->bound = -INFINITY;
  grid_job(job, true, &staged.start.u);
}

void job_solve(const ocp_job *job) {
  const supopt_ocp *ocp = job->ocp;
  const supopt_ocp_result *result = job->result;
  if (job->details || job->terms->smooth > 0 ||
      (result->overshoot && ocp->constraints.outputs > 0))
    job_take_path(job);
  if (job->memory->failed)
    return;
  solve_by_either(job);
  if (result->info.status == SUPOPT_OPTIMAL && job->terms->smooth > 0)
    smooth_job(job);
  if (result->info.feasible && !job->memory->failed)
    answer_details(job);
}

supopt_status job_run(ocp_job job, void (*solve)(const ocp_job *job),
                      const supopt_ocp_start *start,
                      const supopt_options *options) {
  const supopt_options defaults = supopt_default_options();
  progress course =
      progress_open(options ? options : &defaults, job.ocp->objective.maximize);
  pool memory = pool_open(course.options->allocator);
  supopt_ocp_result *result = job.result;
  double *u = result->u, *x = result->x;
  supopt_ocp_support given;
  job.terms = job.terms ? job.terms : &no_terms;
  job.memory = &memory;
  job.course = &course;
  job.start = start ? *start : job.start;
  info_reset(&result->info);
  if (job.details) {
    vector_fill(SUPOPT_COSTS, 0, job.details->costs);
    job.details->violation = NAN;
  }
  if (check_call(&job, job.measures) != SUPOPT_OK)
    return result->info.status;
  job.support_room = job.measures
                         ? supopt_ocp_support_room_with(job.ocp, job.terms)
                         : supopt_ocp_support_room(job.ocp);
  detach_support(&job, &given);
  pool_reserve(&memory, usual_bytes);
  solve(&job);
  result->u = u;
  result->x = x;
  if (memory.failed)
    info_finish(&result->info, SUPOPT_NO_MEMORY);
  if (memory.failed || !result->info.feasible)
    answer_nothing(&job);
  pool_close(&memory);
  result->info.iterations = course.iterations;
  result->info.time = clock_seconds() - course.began;
  return result->info.status;
}

supopt_status supopt_ocp_solve(const supopt_ocp *ocp,
                               const supopt_ocp_start *start,
                               const supopt_options *options,
                               supopt_ocp_result *result) {
  return job_run((ocp_job){.ocp = ocp, .result = result}, job_solve, start,
                 options);
}

supopt_status supopt_ocp_solve_with(const supopt_ocp *ocp,
                                    const supopt_ocp_terms *terms,
                                    const supopt_ocp_start *start,
                                    const supopt_options *options,
                                    supopt_ocp_result *result,
                                    supopt_ocp_details *details) {
  return job_run((ocp_job){.ocp = ocp,
                           .terms = terms,
                           .measures = true,
                           .result = result,
                           .details = details},
                 job_solve, start, options);
}
