/* The sections of a file. Fields stand in the columns of fixed form as far as
 * they fit, and always apart, so the file is in free form in any case. */
#include "formats/mps/writer.h"
#include "formats/number.h"
#include "linalg/packed.h"

enum { TYPE_WIDTH = 2, NAME_WIDTH = 8, NUMBER_WIDTH = 12 };

static void put_blanks(mps_writer *writer, size_t count) {
  char *blanks = mps_extend(&writer->text, count);
  if (blanks)
    memset(blanks, ' ', count);
}

/* The blanks that fill a field of `width` beside its text. */
static size_t spare(mps_writer *writer, const char *text, size_t width) {
  const size_t size = strlen(text);
  writer->fits_fixed = writer->fits_fixed && size <= width;
  return size < width ? width - size : 0;
}

/* The line ends at the first argument that is NULL. */
static void put_line(mps_writer *writer, const char *type, const char *first,
                     const char *second, const char *number) {
  put_blanks(writer, 1);
  mps_put(writer, type);
  put_blanks(writer, spare(writer, type, TYPE_WIDTH) + 1);
  mps_put(writer, first);
  size_t gap = spare(writer, first, NAME_WIDTH) + 2;
  if (second) {
    put_blanks(writer, gap);
    mps_put(writer, second);
    gap = spare(writer, second, NAME_WIDTH) + 2;
  }
  if (number) {
    put_blanks(writer, gap + spare(writer, number, NUMBER_WIDTH));
    mps_put(writer, number);
  }
  mps_end_line(writer);
}

static void put_value(mps_writer *writer, const char *type, const char *first,
                      const char *second, double value) {
  put_line(writer, type, first, second, mps_format_value(value).text);
}

static void put_rows(mps_writer *writer) {
  const supopt_lp *lp = &writer->model->lp;
  mps_put(writer, "ROWS\n");
  put_line(writer, "N", writer->objective, NULL, NULL);
  for (int i = 0; i < lp->a.rows && mps_writing(writer); i++) {
    const char type[] = {mps_sides_for(mps_row_interval(lp, i)).type, '\0'};
    put_line(writer, type, writer->rows[i], NULL, NULL);
  }
  if (writer->spare)
    put_line(writer, "G", writer->spare, NULL, NULL);
}

static bool is_integer(const supopt_model *model, int j) {
  return model->integer && j >= 0 && j < model->lp.a.cols && model->integer[j];
}

static void put_marker(mps_writer *writer, const char *kind) {
  mps_put(writer, "    MARKER    'MARKER'                 ");
  mps_put(writer, kind);
  mps_end_line(writer);
}

static bool has_nonzero(packed column) {
  for (int k = 0; k < column.count; k++)
    if (column.value[k] != 0)
      return true;
  return false;
}

/* An empty column exists only through its cost, even if that is zero. */
static void put_column(mps_writer *writer, int j) {
  const supopt_lp *lp = &writer->model->lp;
  const packed column = matrix_column(&lp->a, j);
  const char *label = writer->columns[j];
  if (!mps_same(lp->c[j], 0) || !has_nonzero(column))
    put_value(writer, "", label, writer->objective,
              writer->negated ? mps_opposite(lp->c[j]) : lp->c[j]);
  for (int k = 0; k < column.count && mps_writing(writer); k++)
    if (column.value[k] != 0)
      put_value(writer, "", label, writer->rows[packed_index(column, k)],
                column.value[k]);
}

static void put_columns(mps_writer *writer) {
  const supopt_model *model = writer->model;
  mps_put(writer, "COLUMNS\n");
  for (int j = 0; j < model->lp.a.cols && mps_writing(writer); j++) {
    if (is_integer(model, j) && !is_integer(model, j - 1))
      put_marker(writer, "'INTORG'");
    put_column(writer, j);
    if (is_integer(model, j) && !is_integer(model, j + 1))
      put_marker(writer, "'INTEND'");
  }
}

static void put_rhs(mps_writer *writer, const char *row, double value) {
  if (!mps_same(value, 0))
    put_value(writer, "", MPS_RHS_SET, row, value);
}

static void put_right_sides(mps_writer *writer) {
  const supopt_lp *lp = &writer->model->lp;
  mps_put(writer, "RHS\n");
  put_rhs(writer, writer->objective,
          writer->negated ? lp->offset : mps_opposite(lp->offset));
  for (int i = 0; i < lp->a.rows && mps_writing(writer); i++)
    put_rhs(writer, writer->rows[i],
            mps_sides_for(mps_row_interval(lp, i)).rhs);
  if (writer->spare)
    put_rhs(writer, writer->spare, 1);
}

static void put_ranges(mps_writer *writer) {
  const supopt_lp *lp = &writer->model->lp;
  for (int i = 0; i < lp->a.rows && mps_writing(writer); i++) {
    const mps_sides sides = mps_sides_for(mps_row_interval(lp, i));
    if (sides.has_range)
      put_value(writer, "", MPS_RANGE_SET, writer->rows[i], sides.range);
  }
}

/* Readers differ on the defaults of an integer column, and on the lower bound
 * under a negative upper one, so these are spelt out. */
static void put_bound(mps_writer *writer, int j) {
  const mps_interval bounds = mps_column_interval(&writer->model->lp, j);
  const char *label = writer->columns[j];
  if (bounds.lower == -INFINITY && bounds.upper == INFINITY) {
    put_line(writer, "FR", MPS_BOUND_SET, label, NULL);
    return;
  }
  if (mps_same(bounds.lower, bounds.upper)) {
    put_value(writer, "FX", MPS_BOUND_SET, label, bounds.lower);
    return;
  }
  if (bounds.lower == -INFINITY)
    put_line(writer, "MI", MPS_BOUND_SET, label, NULL);
  else if (!mps_same(bounds.lower, 0) || bounds.upper < 0)
    put_value(writer, "LO", MPS_BOUND_SET, label, bounds.lower);
  if (bounds.upper < INFINITY)
    put_value(writer, "UP", MPS_BOUND_SET, label, bounds.upper);
  else if (is_integer(writer->model, j))
    put_line(writer, "PL", MPS_BOUND_SET, label, NULL);
}

static void put_bounds(mps_writer *writer) {
  for (int j = 0; j < writer->model->lp.a.cols && mps_writing(writer); j++)
    put_bound(writer, j);
}

static void put_terms(mps_writer *writer) {
  for (int j = 0; j < writer->p.cols; j++) {
    const packed column = matrix_column(&writer->p, j);
    for (int k = 0; k < column.count && mps_writing(writer); k++)
      put_value(writer, "", writer->columns[j],
                writer->columns[column.index[k]],
                writer->negated ? -column.value[k] : column.value[k]);
  }
}

/* Leaves out the header if no line follows it. */
static void put_if_needed(mps_writer *writer, const char *header,
                          void (*put_lines)(mps_writer *)) {
  const size_t before = writer->text.size;
  mps_put(writer, header);
  put_lines(writer);
  if (writer->text.size == before + strlen(header))
    writer->text.size = before;
}

void mps_put_sections(mps_writer *writer) {
  put_rows(writer);
  put_columns(writer);
  put_right_sides(writer);
  put_if_needed(writer, "RANGES\n", put_ranges);
  put_if_needed(writer, "BOUNDS\n", put_bounds);
  put_if_needed(
      writer, writer->section == SUPOPT_MPS_QMATRIX ? "QMATRIX\n" : "QUADOBJ\n",
      put_terms);
}
