#include "control/controller.h"

#include "control/terms.h"
#include "control/uncertainty.h"
#include "linalg/small.h"

static const char *const width_name[] = {"support_width", NULL};

static supopt_horizon read_horizon(const gate *call, const mxArray *value) {
  static const char *const kinds[] = {"shrinking", "receding", NULL};
  return value ? (supopt_horizon)read_choice(call, value, "horizon", kinds)
               : SUPOPT_SHRINKING;
}

static void check_delays(const gate *call, const supopt_ocp *ocp) {
  const supopt_plant *plant = &ocp->plant;
  const bool of_input = plant->input_delay > plant->state_delay;
  const char *longer = of_input ? "input_delay" : "state_delay";
  const double delay = larger(plant->input_delay, plant->state_delay);
  if (delay > ocp->horizon)
    gate_fail(call, "value", longer,
              "%s is %g, but must be at most T, which is %g", longer, delay,
              ocp->horizon);
}

/* Outputs that no option uses yet may get a bound or a weight later. */
static void keep_outputs(gate *call, const constraint_arguments *found,
                         statement *given) {
  given->outputs = found->c.rows > 0 ? found->c.rows : given->states;
  given->item[ITEM_C].value = found->c.value;
  given->item[ITEM_D].value = found->d;
  if (found->c.rows > 0)
    return;
  double *identity = GATE_TAKE(call, double, item_size(given, ITEM_C), "C");
  small_identity(given->states, 1, identity);
  given->item[ITEM_C].value = identity;
}

static int count_targets(gate *call, const mxArray *value, int states) {
  const double *target =
      value ? read_dense(call, value, "target", ANY_NUMBER).value : NULL;
  int count = 0;
  for (int i = 0; target && i < states; i++)
    count += !isnan(target[i]);
  return count;
}

statement read_statement(gate *call, int count, const mxArray **arguments,
                         double start, option_list *given) {
  static const char *const own_names[] = {"horizon", "N", NULL};
  static const char *const *const known[] = {objective_option_names,
                                             constraint_option_names,
                                             own_names,
                                             plant_option_names,
                                             term_option_names,
                                             uncertainty_option_names,
                                             solver_option_names,
                                             width_name,
                                             NULL};
  system_arguments system =
      read_system(call, count, arguments, 1, "(A, B, T, ...) or (sys, T, ...)");
  system.takes_d = true;
  const mxArray **rest = arguments + system.used;
  read_option_list(call, known, count - system.used - 1, rest + 1, given);
  const grid_problem read =
      read_grid_problem(call, &system, rest[0], given, start);
  check_delays(call, &read.ocp);
  const composed problem = {read.ocp, read_terms(call, given, &read),
                            read_uncertainty(call, given, &read)};
  pool memory = pool_open(&call->allocator);
  statement stated;
  supopt_info info;
  if (controller_state(&memory, &problem,
                       count_targets(call, find_option(given, "target"),
                                     read.ocp.plant.states),
                       read_horizon(call, find_option(given, "horizon")),
                       &stated, &info) != SUPOPT_OK)
    gate_fail(call, memory.failed ? "memory" : "value",
              memory.failed ? "N" : NULL, "%s", info.message);
  keep_outputs(call, &read.constraints, &stated);
  return stated;
}

mxArray *make_statement(const gate *call, const statement *given) {
  const size_t count = statement_pack(given, NULL);
  gate_require(call, 2.0 * sizeof(double) * (double)count, "N");
  mxArray *numbers =
      mxCreateUninitNumericMatrix((mwSize)count, 1, mxDOUBLE_CLASS, mxREAL);
  statement_pack(given, mxGetPr(numbers));
  return numbers;
}

void refuse_controller(const gate *call, const char *kind, const char *field) {
  gate_fail(call, kind, "ctl",
            "ctl must be a struct from supopt_controller, but its field %s is "
            "missing or damaged",
            field);
}

const mxArray *controller_field(const gate *call, const mxArray *ctl,
                                const char *name) {
  const mxArray *value = mxIsStruct(ctl) && mxGetNumberOfElements(ctl) == 1
                             ? mxGetField(ctl, 0, name)
                             : NULL;
  if (!value)
    refuse_controller(call, "type", name);
  return value;
}

stored_numbers read_stored(const gate *call, const mxArray *value,
                           const char *field) {
  if (!value || !mxIsDouble(value) || mxIsSparse(value) || mxIsComplex(value))
    refuse_controller(call, "type", field);
  const size_t count = mxGetNumberOfElements(value);
  if (count > 1000000) /* it may be a range, about to be written out */
    gate_require(call, sizeof(double) * (double)count, "ctl");
  return (stored_numbers){count > 0 ? mxGetPr(value) : NULL, count};
}

stored_controller read_controller(const gate *call, const mxArray *ctl) {
  const stored_numbers version =
      read_stored(call, controller_field(call, ctl, "version"), "version");
  if (version.count != 1 ||
      (*version.value != 1 && *version.value != CONTROLLER_VERSION))
    refuse_controller(call, "value", "version");
  stored_controller stored = {
      .model =
          read_stored(call, controller_field(call, ctl, "model"), "model")};
  if (*version.value == 1)
    stored.horizon = read_horizon(call, controller_field(call, ctl, "horizon"));
  const mxArray *state = controller_field(call, ctl, "state");
  if (mxIsCell(state) && mxGetNumberOfElements(state) == 2) {
    stored.functions = mxGetCell(state, 1);
    state = mxGetCell(state, 0);
    if (!stored.functions || !mxIsStruct(stored.functions))
      refuse_controller(call, "type", "state");
  }
  stored.state = read_stored(call, state, "state");
  return stored;
}

void open_controller(const gate *call, const stored_controller *stored,
                     const supopt_allocator *allocator, controller *c) {
  supopt_info info;
  const supopt_status status =
      controller_open(c, stored->model.value, stored->model.count,
                      stored->horizon, allocator, &info);
  if (status == SUPOPT_OK)
    return;
  controller_close(c);
  if (status == SUPOPT_NO_MEMORY)
    gate_fail(call, "memory", "ctl", "ctl is too large to fit in memory");
  refuse_controller(call, "value", "model");
}

void open_controller_run(solver_run *run, gate *call, const mxArray *ctl) {
  static const char *const *const known[] = {solver_option_names, width_name,
                                             NULL};
  const mxArray *options = controller_field(call, ctl, "options");
  option_list given;
  given.count = 0;
  if (!mxIsEmpty(options))
    read_option_list(call, known, 1, &options, &given);
  run_open(run, call, &given, 0, 0);
  read_support_width(call, &given, &run->options);
}
