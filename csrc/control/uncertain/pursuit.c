/* Let f(s) be the least time to the target as it is narrowed at time s. The
 * margins only grow, so f never falls, and the answer is its least fixed point.
 * Repeating f from 0 rises to that, and each value is a proven lower bound. Any
 * s with f(s) <= s gives a control that is safe; such an s is looked for just
 * beyond where the repetition is heading. */
#include "base/clock.h"
#include "base/status.h"
#include "control/problem/check.h"
#include "control/uncertain/timed.h"
#include "linalg/vector.h"

#include <stdio.h>

/* Shares of T: where the lower bound has settled, and the gap that is then
 * still put down to that. */
static const double settled = 1e-9, accepted = 1e-6;

/* The share of the disturbance that could be withstood is found to this. */
static const double share_accuracy = 2e-3;

enum { MOST_ROUNDS = 4000, TRIAL_ROUNDS = 200, GRID_STEPS = 1000, GRIDS = 4 };

typedef struct {
  timed_margins margins;
  double share; /* of the disturbance */
  int most_rounds, most_grids;
  progress *course;
  supopt_mintime_start start;
  supopt_mintime_result last, *best;
  conflict closed;
} game;

/* Finds f(time), and keeps its control if that is safe and the quickest. */
static supopt_status try_time(game *g, double time, bool safely) {
  supopt_status status = progress_limit(g->course);
  supopt_mintime_result found = {0};
  if (status != SUPOPT_OK ||
      (status = timed_cover(&g->margins, time, &g->last.info)) != SUPOPT_OK)
    return status;
  const supopt_options options = progress_inner_options(g->course);
  pool memory = pool_open(options.allocator);
  g->closed.text[0] = '\0';
  const timed_parts parts =
      timed_narrow(&memory, &g->margins, time, g->share, safely, &g->closed);
  const supopt_arcs *near = &g->last.arcs;
  const supopt_mintime_start start = {near->count + 1, near->t};
  status = memory.failed ? SUPOPT_NO_MEMORY
           : g->closed.text[0]
               ? SUPOPT_INFEASIBLE
               : supopt_mintime_solve_with(
                     &parts.problem, &parts.terms, (supopt_mintime_rules){0},
                     near->t ? &start : &g->start, &options, &found, NULL);
  pool_close(&memory);
  supopt_arcs_free(&g->last.arcs);
  g->last = found;
  const double arrival = found.info.objective;
  if (safely && found.info.feasible && arrival <= time * (1 + ROUNDING) &&
      arrival < g->course->loss) {
    supopt_arcs_free(&g->best->arcs);
    *g->best = found;
    g->last.arcs = (supopt_arcs){0};
    g->course->loss = arrival;
    g->course->u = found.arcs.u;
  }
  return status == SUPOPT_OK ? progress_count(g->course, 0, found.arcs.count)
                             : status;
}

/* Tries times further and further beyond `time`. */
static supopt_status close_in(game *g, double time, int tries) {
  const double before = g->course->loss;
  supopt_status status = SUPOPT_OK;
  for (int k = 0; k < tries && time < before && g->course->loss == before &&
                  status == SUPOPT_OK;
       k++)
    status = try_time(g, time * (1 + settled * pow(4, k - 1)), true);
  return was_cut_short(status) || status == SUPOPT_NO_MEMORY ? status
                                                             : SUPOPT_OK;
}

/* SUPOPT_OK once the lower bound has settled. */
static supopt_status play(game *g) {
  const bool stepped = g->margins.problem.steps > 0;
  double time = g->course->bound, step = 0;
  for (int round = 1; round <= g->most_rounds; round++) {
    supopt_status status = try_time(g, time, stepped || time == 0);
    if (status != SUPOPT_OK || g->course->loss <= time * (1 + ROUNDING))
      return status;
    const double arrival = g->last.info.objective, last_step = step;
    step = larger((stepped ? arrival : g->last.earliest) - time, 0);
    time += step;
    g->course->bound = larger(g->last.earliest, g->course->bound);
    if (stepped || !(step < (1 - accepted) * last_step || step == 0))
      continue;
    const double rest = step > 0 ? step * step / (last_step - step) : 0;
    if (rest <= settled * time)
      return close_in(g, arrival + rest, 12);
    if ((round & (round - 1)) == 0 &&
        (status = close_in(g, arrival + 1.1 * rest, 1)) != SUPOPT_OK)
      return status;
  }
  return SUPOPT_UNDECIDED;
}

/* T also moves because the margins grow with it. */
static void correct_adjoint(const game *g) {
  const supopt_mintime *p = &g->margins.problem;
  const supopt_arcs *arcs = &g->best->arcs;
  double rate = 0;
  if (!arcs->nu || !arcs->psi || !arcs->switching)
    return;
  for (int q = 0; q < p->constraints.ends; q++)
    rate += fabs(arcs->nu[q]) * timed_growth(&g->margins, q, g->course->loss);
  const double factor = rate < 1 ? 1 / (1 - rate) : NAN;
  vector_scale(p->constraints.ends, factor, arcs->nu);
  vector_scale((arcs->count + 1L) * p->plant.states, factor, arcs->psi);
  vector_scale((ptrdiff_t)arcs->count * p->plant.inputs, factor,
               arcs->switching);
}

/* Bounds on the way that are narrowed step by step need a grid. */
static supopt_status play_on_grid(game *g) {
  timed_margins *m = &g->margins;
  const double limit = m->problem.latest, earliest = g->course->bound;
  const double safe = g->course->loss;
  supopt_status status = SUPOPT_INFEASIBLE;
  m->problem.steps = GRID_STEPS;
  m->problem.latest = earliest;
  for (int k = 0;
       k < g->most_grids && m->problem.latest < smaller(safe, limit) &&
       (status == SUPOPT_INFEASIBLE || status == SUPOPT_UNDECIDED);
       k++) {
    m->problem.latest = smaller(
        smaller((k > 0 || safe < INFINITY ? 2 : 1.5) * m->problem.latest,
                safe * (1 + 4.0 / GRID_STEPS)),
        limit);
    m->horizon = 0;
    status = play(g);
    g->course->bound = g->course->loss < safe ? g->course->bound : earliest;
  }
  if (status == SUPOPT_INFEASIBLE)
    return safe < INFINITY ? SUPOPT_OK : SUPOPT_UNDECIDED;
  return status;
}

static supopt_status decide(game *g, const supopt_mintime *problem) {
  g->margins.problem = *problem;
  g->margins.horizon = 0;
  supopt_status status = play(g);
  if (status == SUPOPT_OK && problem->steps == 0) {
    const double gap = progress_beta(g->course);
    if (gap > accepted * g->course->bound && timed_narrows_path(&g->margins))
      status = play_on_grid(g);
    else if (isinf(gap))
      status = SUPOPT_UNDECIDED;
    else
      correct_adjoint(g);
  }
  supopt_arcs_free(&g->last.arcs);
  return status;
}

/* The largest share for which a safe control is found, by bisection. */
static double share_withstood(game g, const supopt_mintime *problem) {
  interval share = {0, 1};
  supopt_options options;
  g.most_rounds = TRIAL_ROUNDS;
  g.most_grids = 0;
  const progress *whole = g.course;
  for (int k = 0;
       k < 24 && share.high - share.low > share_accuracy * share.high; k++) {
    supopt_mintime_result best = {0};
    progress course = progress_aside(whole, &options);
    course.bound = 0;
    options.epsilon = INFINITY;
    options.max_iter = -1;
    g.share = middle_of(share);
    g.margins.course = g.course = &course;
    g.margins.memory = pool_open(options.allocator);
    g.best = &best;
    const supopt_status status = decide(&g, problem);
    pool_close(&g.margins.memory);
    supopt_arcs_free(&best.arcs);
    if (isinf(course.loss) &&
        (was_cut_short(status) || status == SUPOPT_NO_MEMORY))
      return NAN;
    *(isinf(course.loss) ? &share.high : &share.low) = g.share;
  }
  return share.low;
}

static void explain_failure(const game *g, const supopt_mintime *problem,
                            supopt_status status, supopt_info *info) {
  const supopt_constraints *limits = &problem->constraints;
  const char *closed = g->closed.text;
  for (int q = 0; closed[0] && q < limits->ends; q++)
    if (limits->gmin[q] == limits->gmax[q] &&
        timed_growth(&g->margins, q, g->course->bound) > 0) {
      info_explain(info, status,
                   "No control can guarantee an exact target, because the "
                   "disturbance moves it; give a range instead, with H and a g "
                   "of two columns.");
      return;
    }
  const double share = share_withstood(*g, problem);
  char remedy[80] = "";
  if (share > 0)
    (void)snprintf(remedy, sizeof remedy,
                   " Against %.3g%% of the disturbance, one can.", 100 * share);
  if (closed[0])
    info_explain(info, status,
                 "No control can guarantee %s or later, and none arrives "
                 "earlier.%s",
                 closed, remedy);
  else
    info_explain(info, status,
                 "No control can guarantee the target before t = %g, and none "
                 "%s.%s",
                 g->course->bound,
                 status == SUPOPT_UNDECIDED  ? "was found that does so later"
                 : isfinite(problem->latest) ? "can up to Tmax"
                                             : "can later",
                 remedy);
}

supopt_status supopt_pursuit(const supopt_mintime *problem,
                             const supopt_ocp_terms *terms,
                             const supopt_uncertainty *uncertainty,
                             const supopt_mintime_start *start,
                             const supopt_options *options,
                             supopt_mintime_result *result) {
  const supopt_options chosen = options ? *options : supopt_default_options();
  progress course = progress_open(&chosen, false);
  supopt_info *info = &result->info;
  game g = {.margins = {.terms = terms ? *terms : (supopt_ocp_terms){0},
                        .uncertainty = uncertainty,
                        .course = &course,
                        .memory = pool_open(chosen.allocator)},
            .share = 1,
            .most_rounds = MOST_ROUNDS,
            .most_grids = GRIDS,
            .course = &course,
            .start = start ? *start : (supopt_mintime_start){0, NULL},
            .best = result,
            .closed = {.limits = &problem->constraints,
                       .states = problem->plant.states}};
  g.closed.own_outputs =
      problem->constraints.outputs - g.margins.terms.bounded_states;
  *result = (supopt_mintime_result){0};
  info_reset(info);
  course.bound = 0;
  supopt_status status = check_options(&chosen, &g.last.info);
  if (status == SUPOPT_OK)
    status = decide(&g, problem);
  if (status == SUPOPT_NO_MEMORY) {
    supopt_arcs_free(&result->arcs);
    info_reset(info);
  }
  if (status == SUPOPT_NUMERICAL && course.iterations > 0)
    status = SUPOPT_UNDECIDED;
  const bool lost = status == SUPOPT_INFEASIBLE || status == SUPOPT_UNDECIDED;
  result->earliest = status == SUPOPT_INFEASIBLE
                         ? problem->latest
                         : smaller(course.bound, course.loss);
  if (info->feasible) {
    info->beta = course.loss - result->earliest;
    if (lost)
      info_explain(info, SUPOPT_SUBOPTIMAL,
                   "The control is safe, but the proof stalled; one that is "
                   "quicker by up to beta may exist.");
    else if (status != SUPOPT_OK)
      info_finish(info, status);
  } else if (lost && (course.iterations > 0 || g.closed.text[0])) {
    explain_failure(&g, problem, status, info);
  } else if (g.last.info.status == status && g.last.info.message[0] &&
             !g.last.info.feasible) {
    info_explain(info, status, "%s", g.last.info.message);
  } else {
    info_finish(info, status);
  }
  pool_close(&g.margins.memory);
  info->iterations = course.iterations;
  info->time = clock_seconds() - course.began;
  return info->status;
}
