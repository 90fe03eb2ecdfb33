/* Writing a file in the CPLEX LP format, in the part of it that all readers
 * know. That has no ranges and no constants, so a row with a range or with no
 * bound gets a slack column, and the offset a column that is fixed at 1. These
 * follow the model's columns, the fixed one first. */
#include "formats/entries.h"
#include "formats/lp/parser.h"
#include "formats/number.h"
#include "formats/writer.h"
#include "linalg/packed.h"
#include "supopt/lp_format.h"

#include <stdio.h>

enum { LINE_WIDTH = 78, SHORTEST_TERM = 4, SLACK_NAME_SIZE = 64 };

typedef struct {
  mps_writer file;
  supopt_matrix by_rows; /* the transpose of A */
  size_t line_start;
  bool first_term;
} lp_writer;

static bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

static char mend(char letter) {
  if (letter == '[' || letter == ']')
    return letter == '[' ? '(' : ')';
  return is_letter(letter) || strchr("0123456789!#$%&(),.?@'{}|~", letter)
             ? letter
             : '_';
}

static bool is_reserved(mps_text name) {
  return !(is_letter(*name.at) || *name.at == '_') ||
         name.at[name.size - 1] == ',' || lp_is_reserved(name);
}

static const mps_name_rules rules = {mend, is_reserved};

static bool needs_slack(const supopt_lp *lp, int i) {
  const mps_sides sides = mps_sides_for(mps_row_interval(lp, i));
  return sides.has_range || sides.type == 'N' || lp->bl[i] > lp->bu[i];
}

/* An empty row needs a column to name. */
static bool needs_constant(const supopt_lp *lp) {
  return !mps_same(lp->offset, 0) || lp->a.cols == 0;
}

static bool label(mps_writer *file) {
  const supopt_lp *lp = &file->model->lp;
  pool *memory = &file->job->memory;
  const char **names = POOL_TAKE(memory, const char *, lp->a.rows + 1);
  int count = 0;
  if (!names)
    return false;
  names[count++] = "Constant";
  for (int i = 0; i < lp->a.rows; i++) {
    if (!needs_slack(lp, i))
      continue;
    char name[SLACK_NAME_SIZE];
    (void)snprintf(name, sizeof name, "Range%d", i + 1);
    names[count++] = POOL_COPY(memory, char, name, strlen(name) + 1);
  }
  return mps_label(file, &rules, "FILLER", names, count);
}

static bool transpose(lp_writer *writer) {
  const supopt_matrix *a = &writer->file.model->lp.a;
  pool *memory = &writer->file.job->memory;
  mps_buffer entries = {.memory = memory};
  for (int j = 0; j < a->cols; j++) {
    const packed column = matrix_column(a, j);
    for (int k = 0; k < column.count; k++)
      if (column.value[k] != 0 &&
          !mps_add_entry(&entries, (mps_entry){j, packed_index(column, k),
                                               column.value[k]}))
        return false;
  }
  writer->by_rows = (supopt_matrix){.rows = a->cols, .cols = a->rows};
  return mps_fill_matrix(&entries, memory, &writer->by_rows);
}

static void end_line(lp_writer *writer) {
  mps_end_line(&writer->file);
  writer->line_start = writer->file.text.size;
}

static void put_word(lp_writer *writer, const char *word) {
  mps_put(&writer->file, " ");
  mps_put(&writer->file, word);
}

static void put_line(lp_writer *writer, const char *text) {
  mps_put(&writer->file, text);
  end_line(writer);
}

static void put_number(lp_writer *writer, double value) {
  put_word(writer, mps_format_value(value).text);
}

static void make_room(lp_writer *writer, size_t size) {
  if (writer->file.text.size - writer->line_start + size > LINE_WIDTH) {
    end_line(writer);
    mps_put(&writer->file, "  ");
  }
}

static void start_row(lp_writer *writer, const char *name) {
  put_word(writer, name);
  mps_put(&writer->file, ":");
  writer->first_term = true;
}

/* `other` is the second factor of a product, or NULL. */
static void put_term(lp_writer *writer, double value, const char *name,
                     const char *other) {
  const mps_numeral size = mps_format_number(fabs(value));
  make_room(writer, strlen(size.text) + strlen(name) + SHORTEST_TERM +
                        (other ? strlen(other) + strlen(" * ") : 0));
  if (signbit(value) || !writer->first_term)
    put_word(writer, signbit(value) ? "-" : "+");
  if (fabs(value) != 1)
    put_word(writer, size.text);
  put_word(writer, name);
  if (other)
    put_word(writer, other == name ? "^2" : "*");
  if (other && other != name)
    put_word(writer, other);
  writer->first_term = false;
}

static void put_product(lp_writer *writer, double entry, const char *name,
                        const char *other) {
  const bool doubled = name != other && isfinite(2 * entry);
  put_term(writer, doubled ? 2 * entry : entry, name, other);
  if (name != other && !doubled)
    put_term(writer, entry, other, name);
}

static void put_curvature(lp_writer *writer) {
  const mps_writer *file = &writer->file;
  if (file->p.cols == 0 || matrix_entries(&file->p) == 0)
    return;
  put_word(writer, "+ [");
  writer->first_term = true;
  for (int j = 0; j < file->p.cols; j++) {
    const packed column = matrix_column(&file->p, j);
    for (int k = 0; k < column.count && mps_writing(file); k++)
      put_product(writer, column.value[k], file->columns[j],
                  file->columns[column.index[k]]);
  }
  put_word(writer, "] / 2");
}

/* Every column is named here, since that fixes their order. */
static void put_objective(lp_writer *writer) {
  const mps_writer *file = &writer->file;
  const supopt_lp *lp = &file->model->lp;
  put_line(writer, lp->maximize ? "Maximize" : "Minimize");
  start_row(writer, file->objective);
  for (int j = 0; j < lp->a.cols && mps_writing(file); j++)
    put_term(writer, lp->c[j], file->columns[j], NULL);
  if (needs_constant(lp))
    put_term(writer, lp->offset, file->columns[lp->a.cols], NULL);
  put_curvature(writer);
  end_line(writer);
}

static void put_row(lp_writer *writer, const char *name, packed terms,
                    const char *slack, mps_sides sides) {
  const char *const *columns = writer->file.columns;
  start_row(writer, name);
  for (int k = 0; k < terms.count && mps_writing(&writer->file); k++)
    put_term(writer, terms.value[k], columns[terms.index[k]], NULL);
  if (slack || terms.count == 0)
    put_term(writer, slack ? -1 : 0, slack ? slack : columns[0], NULL);
  put_word(writer, sides.type == 'E' ? "=" : sides.type == 'L' ? "<=" : ">=");
  put_number(writer, sides.rhs);
  end_line(writer);
}

static void put_rows(lp_writer *writer) {
  const mps_writer *file = &writer->file;
  const supopt_lp *lp = &file->model->lp;
  const char *const *slack = file->columns + lp->a.cols + 1;
  const mps_sides zero = {.type = 'E'};
  put_line(writer, "Subject To");
  for (int i = 0; i < lp->a.rows && mps_writing(file); i++) {
    const packed terms = matrix_column(&writer->by_rows, i);
    if (needs_slack(lp, i))
      put_row(writer, file->rows[i], terms, *slack++, zero);
    else
      put_row(writer, file->rows[i], terms, NULL,
              mps_sides_for(mps_row_interval(lp, i)));
  }
  if (lp->a.rows == 0)
    put_row(writer, file->spare, (packed){0}, NULL, zero);
}

static void put_bound(lp_writer *writer, const char *name,
                      mps_interval bounds) {
  if (!mps_writing(&writer->file) ||
      mps_same_interval(bounds, (mps_interval){0, INFINITY}))
    return;
  const bool fixed = mps_same(bounds.lower, bounds.upper);
  const bool no_lower = bounds.lower == -INFINITY;
  if (fixed || bounds.upper == INFINITY) {
    put_word(writer, name);
    put_word(writer, fixed ? "=" : no_lower ? "free" : ">=");
    if (fixed || !no_lower)
      put_number(writer, bounds.lower);
  } else {
    if (no_lower)
      put_word(writer, "-inf");
    else
      put_number(writer, bounds.lower);
    put_word(writer, "<=");
    put_word(writer, name);
    put_word(writer, "<=");
    put_number(writer, bounds.upper);
  }
  end_line(writer);
}

static void put_bounds(lp_writer *writer) {
  const supopt_lp *lp = &writer->file.model->lp;
  const char *const *name = writer->file.columns;
  put_line(writer, "Bounds");
  for (int j = 0; j < lp->a.cols; j++)
    put_bound(writer, *name++, mps_column_interval(lp, j));
  if (needs_constant(lp))
    put_bound(writer, *name, (mps_interval){1, 1});
  for (int i = 0; i < lp->a.rows; i++)
    if (needs_slack(lp, i))
      put_bound(writer, *++name, mps_row_interval(lp, i));
}

static void put_integers(lp_writer *writer) {
  const supopt_model *model = writer->file.model;
  bool any = false;
  for (int j = 0; model->integer && j < model->lp.a.cols; j++) {
    if (!model->integer[j] || !mps_writing(&writer->file))
      continue;
    if (!any)
      put_line(writer, "General");
    any = true;
    make_room(writer, strlen(writer->file.columns[j]) + 1);
    put_word(writer, writer->file.columns[j]);
  }
  if (any)
    end_line(writer);
}

static void put_notes(mps_writer *file) {
  const supopt_lp *lp = &file->model->lp;
  const char *const *name = file->columns;
  for (int j = 0; j < lp->a.cols; j++)
    mps_note_column(file, *name++, mps_column_interval(lp, j));
  if (needs_constant(lp))
    mps_note(file, "constant", *name);
  for (int i = 0; i < lp->a.rows && mps_writing(file); i++) {
    if (needs_slack(lp, i)) {
      mps_note_column(file, *++name, mps_row_interval(lp, i));
      mps_note(file, "slack", *name);
    } else {
      mps_note_row(file, file->rows[i], mps_row_interval(lp, i));
    }
  }
  if (lp->a.rows == 0)
    mps_note(file, "filler", file->spare);
  mps_note_names(file);
}

static bool compose(lp_writer *writer) {
  mps_put(&writer->file, "\\Problem name: ");
  put_line(writer, writer->file.title);
  put_objective(writer);
  put_rows(writer);
  put_bounds(writer);
  put_integers(writer);
  put_notes(&writer->file);
  put_line(writer, "End");
  return mps_writing(&writer->file);
}

supopt_status supopt_lp_format_write(const char *path,
                                     const supopt_quadratic_model *model,
                                     const supopt_options *options,
                                     supopt_mps_report *report) {
  mps_job job = mps_job_open(options, report);
  lp_writer writer = {.file = {.job = &job,
                               .model = &model->linear,
                               .text = {.memory = &job.memory},
                               .mark = "\\"}};
  if (mps_take_model(&writer.file, &model->p, SHORTEST_TERM) &&
      label(&writer.file) && transpose(&writer) && compose(&writer))
    mps_save_text(&writer.file, path);
  return mps_job_close(&job);
}
