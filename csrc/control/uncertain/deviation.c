#include "control/uncertain/deviation.h"

#include "linalg/small.h"
#include "linalg/vector.h"

/* A response ends before it reaches the slow subnormal numbers, and stops
 * growing before its overflow could spread to what it does not move. */
static const double vanished = 1e-140, boundless = 1e140;

void follow_links(const stage_form *form, int k, bool with_past, double *path) {
  const ptrdiff_t width = stage_width(form);
  for (int l = 0; l < form->link_count; l++) {
    const stage_link *link = &form->links[l];
    path[k * width + link->control] =
        link_value(link, k, path + link->variable, width, with_past);
  }
}

void deviation_follow(const margins *m, int step, const double *d,
                      double *path) {
  const stage_form *form = &m->problem.form;
  const stage_layout *at = &m->problem.at;
  const int width = at->width;
  double *z = path + (ptrdiff_t)step * width;
  vector_fill((form->steps + (ptrdiff_t)1 - step) * width, 0, z);
  small_copy(m->uncertainty->disturbances, d, z + at->unknown);
  for (int k = step; k < form->steps; k++, z += width) {
    if (m->gain)
      small_apply(form->inputs, at->last - at->x, m->gain, z + at->x, z);
    for (int i = 0; i < form->inputs; i++)
      z[i] = -z[i];
    follow_links(form, k, false, path);
    double *next = z + width + at->x;
    small_apply_transposed(width, form->states, series_at(form->dynamics, k), z,
                           next);
    for (int i = 0; i < form->states; i++)
      next[i] =
          fabs(next[i]) < vanished ? 0 : clamp(next[i], -boundless, boundless);
  }
}

void deviation_adjoint(const margins *m, double *gradient) {
  const stage_form *form = &m->problem.form;
  const stage_layout *at = &m->problem.at;
  const ptrdiff_t width = at->width, r = form->inputs;
  for (int k = form->steps - 1; k >= 0; k--) {
    double *g = gradient + k * width;
    small_apply(at->width, form->states, series_at(form->dynamics, k),
                g + width + at->x, g);
    for (int l = 0; l < form->link_count; l++) {
      const stage_link *link = &form->links[l];
      link_pass_back(link, k, g[link->control], gradient + link->variable,
                     width);
    }
    for (int i = 0; m->gain && i < at->last - at->x; i++)
      g[at->x + i] -= small_dot(form->inputs, m->gain + i * r, g);
  }
}
