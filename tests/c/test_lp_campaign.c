/* Random small LPs under every option. Each answer must prove itself, and each
 * iterate must keep the method's guarantees. SUPOPT_SOAK makes it long. */
#include "helpers/lp_proof.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

typedef struct {
  lp_sample sample;
  uint64_t seed;
  supopt_info reference; /* proven, from the default options */
  supopt_lp_start start;
  double x0[SAMPLE_MOST];
  int rows[SAMPLE_MOST], cols[SAMPLE_MOST];
  supopt_support support;
  /* The last iterate, with the objective as in a minimisation. */
  bool feasible;
  double objective, beta;
  long observed;
  const char *fault;
} trial;

static double sense(const trial *t) {
  return t->sample.lp.maximize ? -1 : 1;
}

static const char *bound_fault(const trial *t, double objective, double beta) {
  const double excess = t->reference.status == SUPOPT_OPTIMAL
                            ? sense(t) * (objective - t->reference.objective)
                            : INFINITY;
  return beta >= excess - 1e-7 * (1 + fabs(objective)) ? NULL : "beta is false";
}

static const char *iterate_fault(const trial *t, const supopt_progress *now) {
  if (now->iteration != t->observed)
    return "an iteration went unobserved";
  if (!now->feasible)
    return t->feasible ? "feasibility was lost" : NULL;
  const double slack = 1e-8 * (1 + fabs(now->objective));
  if (t->feasible && sense(t) * now->objective > t->objective + slack)
    return "the objective got worse";
  if (now->beta > t->beta + slack)
    return "beta rose";
  const char *fault = point_fault(&t->sample, now->x, now->objective);
  return fault ? fault : bound_fault(t, now->objective, now->beta);
}

static bool observe(void *context, const supopt_progress *now) {
  trial *t = context;
  t->observed++;
  t->fault = t->fault ? t->fault : iterate_fault(t, now);
  t->feasible = now->feasible;
  t->objective = sense(t) * now->objective;
  t->beta = now->beta;
  return false;
}

static bool one_in(trial *t, int count) {
  return draw_int(&t->seed, 1, count) == 1;
}

static supopt_options draw_options(trial *t) {
  static const double alphas[] = {1e-12, 0.01, 0.3, 2};
  supopt_options options = supopt_default_options();
  options.step = one_in(t, 4)       ? SUPOPT_STEP_SHORT
                 : t->seed % 3 == 0 ? SUPOPT_STEP_BLOCK
                                    : SUPOPT_STEP_LONG;
  options.pricing =
      one_in(t, 4) ? SUPOPT_PRICING_BLOCKING : SUPOPT_PRICING_STEEPEST;
  options.dual_steps = one_in(t, 4) ? draw_int(&t->seed, 1, 5) : 0;
  options.alpha = one_in(t, 4) ? alphas[draw_int(&t->seed, 0, 3)] : 0;
  options.rho = one_in(t, 2) ? 0.01 : draw_real(&t->seed, 0, 1);
  options.gamma = one_in(t, 4) ? 0.2 * draw_real(&t->seed, 0, 1) : 0;
  options.support_width = one_in(t, 4) ? draw_int(&t->seed, 2, 6) : 1;
  options.perturb = !one_in(t, 3);
  options.presolve = !one_in(t, 3);
  return options;
}

static void draw_start(trial *t) {
  const lp_sample *s = &t->sample;
  const int m = s->lp.a.rows, n = s->lp.a.cols;
  const double noise = one_in(t, 2) ? 0 : 3;
  t->start = (supopt_lp_start){one_in(t, 2) ? t->x0 : NULL,
                               one_in(t, 3) ? &t->support : NULL};
  t->support = (supopt_support){draw_int(&t->seed, 0, m), t->rows, t->cols};
  for (int k = 0; k < m; k++) {
    t->rows[k] = draw_int(&t->seed, -1, m);
    t->cols[k] = draw_int(&t->seed, -1, n);
  }
  t->feasible = t->start.x && s->has_inside && noise == 0;
  t->objective = 0;
  for (int j = 0; j < n; j++) {
    t->x0[j] = s->inside[j] + noise * (draw_real(&t->seed, 0, 1) - 0.5);
    t->objective += sense(t) * s->c[j] * t->x0[j];
  }
}

static supopt_status solve(trial *t, const supopt_options *options) {
  t->beta = INFINITY;
  t->observed = 0;
  return supopt_lp_solve(&t->sample.lp, &t->start, options, &t->sample.result);
}

static const char *answer_fault(const trial *t, double objective_unit) {
  const supopt_info *info = &t->sample.result.info;
  if (info->status != t->reference.status)
    return supopt_status_name(info->status);
  const double error =
      info->objective / objective_unit - t->reference.objective;
  return info->status != SUPOPT_OPTIMAL ||
                 fabs(error) <= 1e-7 * (1 + fabs(t->reference.objective))
             ? NULL
             : "the optimum differs";
}

static const char *any_option(trial *t) {
  supopt_options options = draw_options(t);
  options.observer = one_in(t, 2) ? observe : NULL;
  options.context = t;
  draw_start(t);
  solve(t, &options);
  const char *fault = t->fault ? t->fault : proof_fault(&t->sample);
  return fault ? fault : answer_fault(t, 1);
}

static const char *early_stop(trial *t) {
  supopt_options options = draw_options(t);
  const supopt_info *info = &t->sample.result.info;
  if (one_in(t, 2))
    options.max_iter = draw_int(&t->seed, 0, 8);
  else
    options.epsilon = 5 * draw_real(&t->seed, 0, 1);
  draw_start(t);
  const supopt_status status = solve(t, &options);
  if (options.max_iter >= 0 && info->iterations > options.max_iter)
    return "max_iter was passed";
  if (status != SUPOPT_SUBOPTIMAL && status != SUPOPT_ITERATION_LIMIT)
    return answer_fault(t, 1);
  if (status == SUPOPT_SUBOPTIMAL && !(info->beta <= options.epsilon))
    return "epsilon was not met";
  if (t->feasible && !(sense(t) * info->objective <= t->objective + 1e-8))
    return "the start was better";
  if (!info->feasible)
    return NULL;
  const char *fault = point_fault(&t->sample, t->sample.x, info->objective);
  return fault ? fault : bound_fault(t, info->objective, info->beta);
}

static bool is_within_tolerance(const lp_sample *s) {
  const int m = s->lp.a.rows;
  bool within = s->result.info.feasible;
  for (int i = 0; within && i < m; i++) {
    long double value = 0, terms = 0;
    for (int j = 0; j < s->lp.a.cols; j++) {
      value += (long double)s->dense[i + j * m] * s->x[j];
      terms += fabs(s->dense[i + j * m] * s->x[j]);
    }
    within = fmaxl(s->bl[i] - value, value - s->bu[i]) <=
             SUPOPT_TOLERANCE + 1e-15 * terms;
  }
  return within;
}

static const char *other_units(trial *t) {
  const supopt_options options =
      one_in(t, 2) ? supopt_default_options() : draw_options(t);
  sample_shuffle(&t->sample, &t->seed);
  const double unit = sample_rescale(&t->sample, &t->seed, 6);
  if (t->sample.lp.a.start)
    sample_use_sparse(&t->sample);
  t->start = (supopt_lp_start){one_in(t, 4) ? t->sample.inside : NULL, NULL};
  /* In small units a conflict can be within the tolerance, but not within 0. */
  if (solve(t, &options) != SUPOPT_INFEASIBLE &&
      t->reference.status == SUPOPT_INFEASIBLE &&
      is_within_tolerance(&t->sample))
    supopt_lp_solve_within(&t->sample.lp, &t->start, &options, 0,
                           &t->sample.result, NULL);
  return answer_fault(t, unit);
}

/* Most are tiny. A few are large and thin enough for the sparse system. */
static void draw_problem(trial *t) {
  const int most = one_in(t, 8) ? 30 : 8;
  const bool large = one_in(t, 50);
  const int rows = large ? draw_int(&t->seed, 100, SAMPLE_MOST)
                         : draw_int(&t->seed, 0, most);
  const int cols = large ? draw_int(&t->seed, 110, SAMPLE_MOST)
                         : draw_int(&t->seed, 1, most + most / 2);
  sample_draw(&t->sample, &t->seed, rows, cols);
  if (one_in(t, 2))
    sample_use_sparse(&t->sample);
}

static const char *run_trial(trial *t, uint64_t seed,
                             const char *(*check)(trial *)) {
  t->seed = seed;
  t->fault = NULL;
  draw_problem(t);
  supopt_lp_solve(&t->sample.lp, NULL, NULL, &t->sample.result);
  t->reference = t->sample.result.info;
  const char *fault = proof_fault(&t->sample);
  return fault ? fault : check(t);
}

static void campaign(long first, const char *(*check)(trial *)) {
  const long count = getenv("SUPOPT_SOAK") ? 400000 : 4000;
  trial *t = test_malloc(sizeof *t);
  long faults = 0;
  for (long seed = first; seed < first + count && faults < 20; seed++) {
    const char *fault = run_trial(t, (uint64_t)seed, check);
    if (fault)
      print_error("seed %ld, %dx%d, %s: %s\n", seed, t->sample.lp.a.rows,
                  t->sample.lp.a.cols, supopt_status_name(t->reference.status),
                  fault);
    faults += fault != NULL;
  }
  test_free(t);
  assert_int_equal(faults, 0);
}

static void every_option_keeps_the_guarantees(void **state) {
  (void)state;
  campaign(0, any_option);
}

static void an_early_stop_has_a_true_bound(void **state) {
  (void)state;
  campaign(1000000, early_stop);
}

static void units_and_order_do_not_matter(void **state) {
  (void)state;
  campaign(2000000, other_units);
}

/* Free columns that repeat each other, so that the optima form a line. */
static void a_line_of_optima_is_optimal(void **state) {
  (void)state;
  static const uint64_t seeds[] = {2018568, 2039079, 2074835, 2176619,
                                   2285449, 2302429, 2374738};
  trial *t = test_malloc(sizeof *t);
  for (size_t k = 0; k < sizeof seeds / sizeof *seeds; k++) {
    assert_null(run_trial(t, seeds[k], other_units));
    assert_int_equal(t->reference.status, SUPOPT_OPTIMAL);
  }
  test_free(t);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_option_keeps_the_guarantees),
      cmocka_unit_test(an_early_stop_has_a_true_bound),
      cmocka_unit_test(units_and_order_do_not_matter),
      cmocka_unit_test(a_line_of_optima_is_optimal)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
