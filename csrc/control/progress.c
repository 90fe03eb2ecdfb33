#include "control/progress.h"

#include "base/clock.h"
#include "base/options.h"
#include "base/status.h"
#include "linalg/vector.h"

progress progress_open(const supopt_options *options, bool maximize) {
  return (progress){.options = options,
                    .began = clock_seconds(),
                    .sense = maximize ? -1 : 1,
                    .loss = INFINITY,
                    .bound = -INFINITY};
}

double progress_beta(const progress *course) {
  return isfinite(course->loss) ? larger(course->loss - course->bound, 0)
                                : INFINITY;
}

void progress_conclude(const progress *course, supopt_status status,
                       supopt_info *info) {
  info->feasible = isfinite(course->loss);
  info->objective = info->feasible ? course->sense * course->loss : NAN;
  info->beta = status == SUPOPT_UNBOUNDED ? INFINITY : progress_beta(course);
  info_finish(info, status);
}

bool progress_is_followed(const progress *course) {
  const supopt_options *options = course->options;
  return options->observer || options->epsilon > 0 || options->rel_epsilon > 0;
}

supopt_status progress_poll(const progress *course) {
  if (options_late(course->options, course->began))
    return SUPOPT_TIME_LIMIT;
  return options_interrupted(course->options) ? SUPOPT_STOPPED : SUPOPT_OK;
}

supopt_status progress_limit(const progress *course) {
  const supopt_options *options = course->options;
  const double enough =
      larger(options->rel_epsilon * fabs(course->loss), options->epsilon);
  if (enough > 0 && isfinite(course->loss) && progress_beta(course) <= enough)
    return SUPOPT_SUBOPTIMAL;
  if (options->max_iter >= 0 && course->iterations >= options->max_iter)
    return SUPOPT_ITERATION_LIMIT;
  return progress_poll(course);
}

supopt_status progress_count(progress *course, double theta, int support_size) {
  const supopt_options *options = course->options;
  const bool feasible = isfinite(course->loss);
  const supopt_progress shown = {
      .iteration = ++course->iterations,
      .feasible = feasible,
      .objective = feasible ? course->sense * course->loss : NAN,
      .beta = progress_beta(course),
      .theta = theta,
      .support_size = support_size,
      .x = feasible ? course->u : NULL};
  return options->observer && options->observer(options->context, &shown)
             ? SUPOPT_STOPPED
             : SUPOPT_OK;
}

progress progress_aside(const progress *course, supopt_options *options) {
  *options = *course->options;
  options->observer = NULL;
  options->epsilon = options->rel_epsilon = 0;
  return (progress){options,  course->began, 1,   course->iterations,
                    INFINITY, -INFINITY,     NULL};
}

supopt_options progress_inner_options(const progress *course) {
  supopt_options options;
  progress_aside(course, &options);
  options.max_iter = -1;
  return options_remaining(&options, 0, course->began);
}

supopt_status progress_catch_up(progress *course, long iterations,
                                int support_size) {
  supopt_status status = SUPOPT_OK;
  while (course->options->observer && course->iterations < iterations &&
         status == SUPOPT_OK)
    status = progress_count(course, 0, support_size);
  course->iterations = status == SUPOPT_OK ? iterations : course->iterations;
  return status;
}
