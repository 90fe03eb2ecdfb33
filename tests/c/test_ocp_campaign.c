/* Random control problems. The search on a mesh must agree with the whole
 * linear program, with a simulation, and with itself in other units and from
 * other starts. SUPOPT_SOAK makes it long; SUPOPT_SEEDS="first last" picks. */
#include "control/problem/signal.h"
#include "helpers/draw.h"
#include "helpers/ocp_sample.h"
#include "linalg/vector.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

typedef struct {
  pool memory;
  uint64_t seed;
  supopt_ocp ocp;
  supopt_ocp_result best;
  double slack; /* of the objective */
  supopt_progress last;
  const char *fault;
} trial;

static const char *compare(const trial *t, const supopt_info *other,
                           double unit) {
  if (t->best.info.status == SUPOPT_UNBOUNDED &&
      fabs(other->objective / unit) > 1e12)
    return NULL; /* the same verdict, but for rounding */
  if (other->status != t->best.info.status)
    return supopt_status_name(other->status);
  return other->status == SUPOPT_OPTIMAL &&
                 !(fabs(other->objective / unit - t->best.info.objective) <=
                   t->slack)
             ? "another objective"
             : NULL;
}

/* Where the switching function is not zero, the input is at the bound it asks
 * for. */
static const char *principle_fault(const trial *t) {
  const int steps = t->ocp.steps, r = t->ocp.plant.inputs;
  const double *switching = t->best.switching;
  double lack = 0;
  for (int e = 0; e < steps * r; e++) {
    const interval b =
        input_bounds(&t->ocp.constraints, r, e % steps, e / steps);
    const double room =
        fabs((switching[e] > 0 ? b.high : b.low) - t->best.u[e]);
    lack += fabs(switching[e]) * smaller(room, 1);
  }
  return lack <= t->slack ? NULL : "the maximum principle fails";
}

static const char *first_solve(trial *t) {
  const supopt_status status = supopt_ocp_solve(&t->ocp, NULL, NULL, &t->best);
  if (status > SUPOPT_UNBOUNDED)
    return supopt_status_name(status);
  if (!t->best.info.feasible)
    return NULL;
  double *x = NULL;
  const char *fault = ocp_control_fault(&t->memory, &t->ocp, t->best.u, &x);
  if (fault)
    return fault;
  const ptrdiff_t count = (t->ocp.steps + 1L) * t->ocp.plant.states;
  const double size = 1 + vector_largest(count, x);
  /* Large multipliers magnify what the constraints may be missed by. */
  const double prices = vector_largest(count, t->best.psi);
  t->slack =
      1e-7 * (size + fabs(t->best.info.objective)) + 1e-9 * size * prices;
  vector_add(count, -1, t->best.x, x);
  if (!(vector_largest(count, x) <= 1e-8 * size))
    return "the states are not those of the control";
  return status == SUPOPT_OPTIMAL ? principle_fault(t) : NULL;
}

static bool observe(void *context, const supopt_progress *now) {
  trial *t = context;
  const double sense = t->ocp.objective.maximize ? 1 : -1;
  const double lack = sense * (t->best.info.objective - now->objective);
  double *x = NULL;
  if (t->best.info.status != SUPOPT_OPTIMAL)
    return false;
  if (t->last.feasible &&
      !(sense * (now->objective - t->last.objective) >= -t->slack))
    t->fault = "an iterate is worse than the last";
  if (now->feasible && !(lack >= -t->slack && lack <= now->beta + t->slack))
    t->fault = "beta is not true";
  if (now->feasible && !t->fault && now->iteration % 16 == 1)
    t->fault = ocp_control_fault(&t->memory, &t->ocp, now->x, &x);
  t->last = *now;
  return false;
}

static const char *whole_solve(trial *t) {
  supopt_options options = supopt_default_options();
  supopt_ocp_result result = {0};
  if (t->ocp.steps * t->ocp.constraints.outputs > 300)
    return NULL;
  options.observer = observe;
  options.context = t;
  options.support_width = draw_int(&t->seed, 0, 3) == 0 ? 4 : 1;
  supopt_ocp_solve(&t->ocp, NULL, &options, &result);
  return t->fault ? t->fault : compare(t, &result.info, 1);
}

static const char *warm_solve(trial *t) {
  supopt_ocp_result result = {0};
  supopt_ocp_support support = t->best.support;
  const int kind = draw_int(&t->seed, 0, 3);
  const supopt_ocp_start start = {
      kind % 2 == 1 && t->best.info.feasible ? t->best.u : NULL,
      kind != 1 ? &support : NULL};
  if (kind == 2) { /* damaged */
    support.steps = draw_int(&t->seed, -1, 2 * t->ocp.steps);
    for (int k = 0; k < support.size; k += 2)
      support.rows[k] = support.cols[k] = draw_int(&t->seed, -9, 9999);
  }
  supopt_ocp_solve(&t->ocp, &start, NULL, &result);
  return compare(t, &result.info, 1);
}

static const char *rescaled_solve(trial *t) {
  supopt_ocp_result result = {0};
  const double unit = ocp_rescale(&t->ocp, &t->seed, 6);
  supopt_ocp_solve(&t->ocp, NULL, NULL, &result);
  return compare(t, &result.info, unit);
}

static bool passes(long number) {
  static const struct {
    const char *name;
    const char *(*run)(trial *);
  } stages[] = {{"cold", first_solve},
                {"whole", whole_solve},
                {"warm", warm_solve},
                {"rescaled", rescaled_solve}};
  trial t = {.memory = pool_open(NULL), .seed = (uint64_t)number};
  t.ocp = ocp_draw(&t.memory, &t.seed, (int)pow(10, draw_real(&t.seed, 0, 3)));
  t.best = ocp_result(&t.memory, &t.ocp);
  const char *fault = NULL;
  for (size_t k = 0; !fault && k < sizeof stages / sizeof *stages; k++) {
    fault = stages[k].run(&t);
    if (fault)
      print_error("seed %ld, %d steps, %s; %s: %s\n", number, t.ocp.steps,
                  supopt_status_name(t.best.info.status), stages[k].name,
                  fault);
    if (ocp_is_wild(&t.ocp, &t.best))
      break;
  }
  pool_close(&t.memory);
  return !fault;
}

static void random_problems_agree(void **state) {
  (void)state;
  char *range = getenv("SUPOPT_SEEDS");
  long number = range ? strtol(range, &range, 10) : 1, faults = 0;
  const long usual = getenv("SUPOPT_SOAK") ? 20000 : 150;
  for (const long last = range ? strtol(range, NULL, 10) : usual;
       number <= last; number++)
    faults += !passes(number);
  assert_int_equal(faults, 0);
}

/* Inputs without a bound, with which rounding can defeat the stage solver. */
static void the_mesh_takes_over(void **state) {
  (void)state;
  assert_true(passes(2644));
  assert_true(passes(10884));
  assert_true(passes(18151));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_problems_agree),
                                     cmocka_unit_test(the_mesh_takes_over)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
