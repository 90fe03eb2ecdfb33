#include "formats/symmetric.h"

#include "formats/number.h"
#include "linalg/packed.h"
#include "linalg/symmetric.h"
#include "lp/validate.h"

/* The terms that fall on one place of the triangle. */
typedef struct {
  const mps_term *below, *above, *last;
} pair;

bool mps_add_term(mps_buffer *terms, mps_term term) {
  if (term.value == 0)
    return true;
  mps_term *added = mps_extend(terms, sizeof *added);
  if (added)
    *added = term;
  return added != NULL;
}

static bool join(pair *found, const mps_term *term, mps_clash *clash) {
  const bool below = term->mirrored || term->row >= term->column;
  const bool above = term->mirrored || term->row <= term->column;
  const mps_term *earlier = below && found->below ? found->below
                            : above               ? found->above
                                                  : NULL;
  if (earlier) {
    *clash = (mps_clash){term, earlier, true};
    return false;
  }
  *found =
      (pair){below ? term : found->below, above ? term : found->above, term};
  return true;
}

/* `roots` are those of the sizes of the diagonal. */
static bool add_mean(const pair *found, mps_entry place, const double *roots,
                     mps_buffer *triangle, mps_clash *clash) {
  const double below = found->below ? found->below->value : 0;
  const double above = found->above ? found->above->value : 0;
  const double size = fmax(fmax(fabs(below), fabs(above)),
                           roots[place.row] * roots[place.column]);
  if (fabs(below - above) > ENTRY_ERROR * size) {
    *clash = (mps_clash){
        found->last, found->last == found->below ? found->above : found->below,
        false};
    return false;
  }
  place.value = below + (above - below) / 2;
  return place.value == 0 || mps_add_entry(triangle, place);
}

/* The place of each term in the lower triangle. Also sets the roots. */
static mps_buffer find_places(const mps_buffer *terms, double *roots) {
  mps_buffer places = {.memory = terms->memory};
  const mps_term *term = terms->data;
  for (size_t k = 0; k < terms->size / sizeof *term; k++) {
    const int i = term[k].row, j = term[k].column;
    if (i == j)
      roots[i] = sqrt(fabs(term[k].value));
    if (!mps_add_entry(&places,
                       i > j ? (mps_entry){i, j, 0} : (mps_entry){j, i, 0}))
      break;
  }
  return places;
}

bool mps_fold_terms(const mps_buffer *terms, int size, mps_buffer *triangle,
                    mps_clash *clash) {
  *clash = (mps_clash){0};
  if (terms->size == 0)
    return true;
  double *roots = POOL_ZEROS(terms->memory, double, size);
  if (!roots)
    return false;
  const mps_buffer list = find_places(terms, roots);
  const int *order = mps_order_entries(&list, size, size);
  const mps_entry *places = list.data;
  const int count = mps_entry_count(&list);
  for (int k = 0; order && k < count;) {
    const mps_entry place = places[order[k]];
    pair found = {0};
    for (; k < count && places[order[k]].row == place.row &&
           places[order[k]].column == place.column;
         k++)
      if (!join(&found, (const mps_term *)terms->data + order[k], clash))
        return false;
    if (!add_mean(&found, place, roots, triangle, clash))
      return false;
  }
  return order != NULL;
}

bool mps_add_mirrors(mps_buffer *triangle) {
  const int count = mps_entry_count(triangle);
  for (int k = 0; k < count; k++) {
    const mps_entry entry = ((const mps_entry *)triangle->data)[k];
    if (entry.row != entry.column &&
        !mps_add_entry(triangle,
                       (mps_entry){entry.column, entry.row, entry.value}))
      return false;
  }
  return true;
}

bool mps_check_square(mps_job *job, const supopt_matrix *p, int size) {
  if (p->rows != size || p->cols != size)
    return mps_fail(job, "P is %dx%d, but must be %dx%d", p->rows, p->cols,
                    size, size);
  return valid_matrix(p) ||
         mps_fail(job, "P has a missing, NaN or out-of-range value or index");
}

static bool refuse_matrix(mps_job *job, const mps_clash *clash) {
  const int i = clash->term->row + 1, j = clash->term->column + 1;
  if (clash->repeated)
    return mps_fail(job, "P(%d,%d) is stored twice", i, j);
  return mps_fail(
      job,
      "P is not symmetric: P(%d,%d) is %s, but P(%d,%d) is %s; give both "
      "triangles, or use (P + P')/2 if that is what is meant",
      i, j, mps_format_number(clash->term->value).text, j, i,
      mps_format_number(clash->other ? clash->other->value : 0).text);
}

bool mps_fold_matrix(mps_job *job, const supopt_matrix *p,
                     mps_buffer *triangle) {
  mps_buffer terms = {.memory = &job->memory};
  for (int j = 0; j < p->cols; j++) {
    const packed column = matrix_column(p, j);
    for (int k = 0; k < column.count; k++)
      if (!mps_add_term(&terms, (mps_term){packed_index(column, k), j,
                                           column.value[k], 0, false}))
        return false;
    if (!mps_proceed(job, (size_t)column.count * sizeof(mps_term)))
      return false;
  }
  mps_clash clash;
  return mps_fold_terms(&terms, p->cols, triangle, &clash) ||
         (clash.term && refuse_matrix(job, &clash));
}
