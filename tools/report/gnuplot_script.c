#include "tools/report/gnuplot_script.h"

#include "tools/report/scale.h"

#include <string.h>

/* Lengths are in points. The widths are those of a column and a page in IEEE's two-column style. */
#define COLUMN_WIDTH 252.0
#define PAGE_WIDTH 516.0
#define CHARACTER_WIDTH 4.3
#define LINE_HEIGHT 11.0
#define PLOT_HEIGHT 132.0
#define BOTTOM_MARGIN 28.0
#define RIGHT_MARGIN 14.0
#define LEGEND_SAMPLE_WIDTH 34.0

typedef struct Script {
    FILE *out;
    Memory *memory;
    const Sheet *sheet;
    size_t columns;
    bool shares_legend, shares_categories;
    double width, height;
    double names_width; /* left of all panels, if they share their categories */
    double head_height; /* above all panels, if they share their legend */
    double panel_width, panel_height, panel_head_height;
} Script;

/* Between double quotes gnuplot runs `commands`, and between single ones it misreads a leading
 * quote. An octal escape is only ever a character; with a leading 0 it takes four digits. */
static void put_text(const Script *script, const char *text, bool is_format)
{
    fputc('"', script->out);
    for (const char *c = figure_short_text(text, script->memory); *c != '\0'; c++) {
        if (strchr("\"'`\\@", *c) != NULL) {
            fprintf(script->out, "\\%0*o", *c < 0100 ? 4 : 3, (unsigned)*c);
        } else {
            fprintf(script->out, "%s%c", is_format && *c == '%' ? "%" : "", *c);
        }
    }
    fputc('"', script->out);
}

static bool have_same_series(const Figure *a, const Figure *b)
{
    bool are_same = a->kind == b->kind && a->series.count == b->series.count;
    for (size_t i = 0; are_same && i < a->series.count; i++) {
        are_same = strcmp(a->series.at[i].label, b->series.at[i].label) == 0;
    }
    return are_same;
}

static bool have_same_rows(const Figure *a, const Figure *b)
{
    bool are_same =
        figure_lies_down(a) && figure_lies_down(b) && a->categories.count == b->categories.count;
    for (size_t i = 0; are_same && i < a->categories.count; i++) {
        are_same = strcmp(a->categories.at[i], b->categories.at[i]) == 0;
    }
    return are_same;
}

static double longest_label(const Figure *figure)
{
    size_t longest = 0;
    for (size_t i = 0; i < figure->series.count; i++) {
        longest = MAX(longest, figure_text_length(figure->series.at[i].label));
    }
    return (double)longest;
}

static size_t legend_rows(const Figure *figure, double width)
{
    const double entry = LEGEND_SAMPLE_WIDTH + CHARACTER_WIDTH * longest_label(figure);
    const size_t columns = (size_t)fmax(1, width / entry);
    return figure_has_legend(figure) ? (figure->series.count + columns - 1) / columns : 0;
}

static double left_margin(const Figure *figure, Memory *memory)
{
    const bool lies_down = figure_lies_down(figure);
    const Scale scale = lies_down ? scale_of_x(figure, memory) : scale_of_y(figure, memory);
    const bool has_label = !lies_down || *figure->x_label != '\0';
    return CHARACTER_WIDTH * (double)scale_longest_label(&scale) + (has_label ? 24 : 14);
}

static double plot_height(const Figure *figure)
{
    const double bars = figure->kind == FIGURE_BARS ? (double)figure->series.count : 1;
    return figure_lies_down(figure) ? (double)figure->categories.count * (6 + 8 * bars) + 8
                                    : PLOT_HEIGHT;
}

static void lay_out(Script *script)
{
    const Sheet *sheet = script->sheet;
    const Figure *first = &sheet->panels[0];
    script->shares_legend = script->shares_categories = true;
    for (size_t i = 0; i < sheet->count; i++) {
        script->shares_legend &= have_same_series(first, &sheet->panels[i]);
        script->shares_categories &= have_same_rows(first, &sheet->panels[i]);
    }
    script->columns = sheet->columns > 0 ? sheet->columns : MAX(1, MIN(sheet->count, 3));
    script->names_width = script->shares_categories ? left_margin(first, script->memory) : 0;
    const bool is_wide = script->columns > 1 || script->names_width > COLUMN_WIDTH / 2;
    script->width = is_wide ? PAGE_WIDTH : COLUMN_WIDTH;
    script->panel_width = (script->width - script->names_width) / (double)script->columns;
    if (script->shares_legend) {
        script->head_height = LINE_HEIGHT * (double)legend_rows(first, script->width);
    }
    double tallest = 0;
    for (const Figure *figure = first; figure < first + sheet->count; figure++) {
        const size_t lines = (*figure->title != '\0') +
                             (script->shares_legend ? 0 : legend_rows(figure, script->panel_width));
        script->panel_head_height =
            fmax(script->panel_head_height, LINE_HEIGHT * (double)lines + 9);
        tallest = fmax(tallest, plot_height(figure));
    }
    script->panel_height = script->panel_head_height + tallest + BOTTOM_MARGIN;
    const size_t rows = (sheet->count + script->columns - 1) / script->columns;
    script->height = script->head_height + (double)rows * script->panel_height;
}

static void write_legend(const Script *script, const Figure *figure, double left, double top)
{
    const bool is_shared = script->shares_legend;
    if (!figure_has_legend(figure) || (is_shared && figure != script->sheet->panels)) {
        fputs("    unset key\n", script->out);
        return;
    }
    const double width = is_shared ? script->width : script->panel_width;
    fprintf(script->out,
            "    set key at screen %.4f, %.4f center top vertical maxrows %zu Left reverse "
            "\\\n        samplen %d spacing key_spacing width %.0f * key_slack\n",
            is_shared ? 0.5 : (left + width / 2) / script->width,
            1 - ((is_shared ? 0 : top) + 2) / script->height, legend_rows(figure, width),
            figure_has_bars(figure) ? 1 : 3, longest_label(figure));
}

/* gnuplot's own places for titles depend on the terminal, so they are set by hand. */
static void write_label(const Script *script, const char *text, double x, double y,
                        const char *options)
{
    if (*text == '\0') {
        return;
    }
    fputs("    set label ", script->out);
    put_text(script, text, false);
    fprintf(script->out, " at screen %.4f, %.4f center%s\n", x / script->width,
            1 - y / script->height, options);
}

static bool names_its_rows(const Script *script, size_t panel)
{
    return !script->shares_categories || panel % script->columns == 0;
}

static void write_frame(const Script *script, size_t panel)
{
    const Figure *figure = &script->sheet->panels[panel];
    const size_t row = panel / script->columns;
    const double panel_left =
        script->names_width + script->panel_width * (double)(panel % script->columns);
    const double panel_top = script->head_height + script->panel_height * (double)row;
    const double left =
        panel_left + (script->shares_categories ? 0 : left_margin(figure, script->memory));
    const double right = panel_left + script->panel_width - RIGHT_MARGIN;
    const double top = panel_top + script->panel_head_height;
    const double bottom = panel_top + script->panel_height - BOTTOM_MARGIN;
    fprintf(script->out,
            "    set lmargin at screen %.4f; set rmargin at screen %.4f\n"
            "    set tmargin at screen %.4f; set bmargin at screen %.4f\n",
            left / script->width, right / script->width, 1 - top / script->height,
            1 - bottom / script->height);
    const bool lies_down = figure_lies_down(figure);
    const char *beside = lies_down ? figure->x_label : figure->y_label;
    write_label(script, figure->title, (left + right) / 2, top - 9, "");
    write_label(script, lies_down ? figure->y_label : figure->x_label, (left + right) / 2,
                bottom + 21, "");
    write_label(script, names_its_rows(script, panel) ? beside : "",
                panel_left - script->names_width + 7, (top + bottom) / 2, " rotate");
    write_legend(script, figure, panel_left, panel_top);
}

static void write_axis(const Script *script, char axis, const Scale *scale, bool is_named)
{
    FILE *out = script->out;
    fprintf(out, "    %sset logscale %c; set %crange [%.10g:%.10g]\n    set %ctics (",
            scale->is_logarithmic ? "" : "un", axis, axis, scale->low, scale->high, axis);
    for (size_t i = 0; i < scale->ticks.count; i++) {
        fputs(i > 0 ? ", " : "", out);
        put_text(script, is_named ? scale->ticks.at[i].label : "", true);
        fprintf(out, " %.10g", scale->ticks.at[i].at);
    }
    fputs(")\n", out);
}

static void write_axes(const Script *script, size_t panel)
{
    const Figure *figure = &script->sheet->panels[panel];
    const Scale y = scale_of_y(figure, script->memory);
    Scale x = scale_of_x(figure, script->memory);
    if (figure_lies_down(figure)) {
        const double top = x.low; /* the first category is read first */
        x.low = x.high;
        x.high = top;
        write_axis(script, 'x', &y, true);
        write_axis(script, 'y', &x, names_its_rows(script, panel));
        fputs("    set grid xtics noytics\n", script->out);
    } else {
        write_axis(script, 'x', &x, true);
        write_axis(script, 'y', &y, true);
        fputs("    set grid ytics noxtics\n", script->out);
    }
    fputs("    unset zeroaxis\n", script->out);
    if (y.low < 0) {
        fprintf(script->out, "    set %czeroaxis lt -1 lw 0.7\n",
                figure_lies_down(figure) ? 'y' : 'x');
    }
}

static bool has_intervals(const Figure *figure, const Series *series)
{
    for (size_t i = 0; i < series->data.count; i++) {
        if (series->data.at[i].y.half_width > 0) {
            return figure->kind != FIGURE_CURVES && figure->kind != FIGURE_STACKS;
        }
    }
    return false;
}

/* What follows `using` in a series' two plots. */
typedef struct Plots {
    const char *columns, *style, *intervals;
} Plots;

static Plots plots_of(const Figure *figure, size_t panel, size_t s, Memory *memory)
{
    const char *y = memory_format(memory, "(y(%zu, %zu))", panel + 1, s + 1);
    if (!figure_has_bars(figure)) {
        const char *line = figure->kind == FIGURE_CURVES ? "lines" : "linespoints";
        return (Plots){memory_format(memory, "3:%s", y),
                       memory_format(memory, "%s ls %zu", line, s + 1),
                       memory_format(memory, "3:%s:5:6 with yerrorbars ls %zu dt solid lw 0.7 ps 0",
                                     y, s + 1)};
    }
    const Slot slot = figure_slot(figure, s);
    const char *middle = memory_format(memory, "($3%+.4f)", slot.offset);
    const char *sides = memory_format(memory, "($3%+.4f):($3%+.4f)", slot.offset - slot.half_width,
                                      slot.offset + slot.half_width);
    const char *style = memory_format(memory, "boxxyerror ls %zu", s + 1);
    const char *thin = "errorbars lc \"black\" dt solid lw 0.7 ps 0";
    return figure_lies_down(figure)
               ? (Plots){memory_format(memory, "%s:3:7:%s:%s", y,
                                       figure->y_floor > 0 ? "4" : "($7+$4)", sides),
                         style, memory_format(memory, "%s:%s:5:6 with x%s", y, middle, thin)}
               : (Plots){memory_format(memory, "3:%s:%s:7:4", y, sides), style,
                         memory_format(memory, "%s:%s:5:6 with y%s", middle, y, thin)};
}

static void write_missing_bars(FILE *out, const Figure *figure)
{
    for (size_t s = 0; s < figure->series.count; s++) {
        for (size_t i = 0; i < figure->series.at[s].data.count; i++) {
            if (figure_bar_is_missing(figure, s, i)) {
                fprintf(out,
                        "    set label \" no result\" at graph 0, first %.4f textcolor rgb "
                        "\"#666666\"\n",
                        (double)i + figure_slot(figure, s).offset);
            }
        }
    }
}

static void write_plot(const Script *script, size_t panel)
{
    const Figure *figure = &script->sheet->panels[panel];
    FILE *out = script->out;
    for (size_t s = 0; s < figure->series.count; s++) {
        const Series *series = &figure->series.at[s];
        const Plots plots = plots_of(figure, panel, s, script->memory);
        fputs(s == 0 ? "    plot " : ", \\\n         ", out);
        if (series_has_data(series)) {
            fprintf(out, "data skip 1 using %s with %s title ", plots.columns, plots.style);
        } else {
            fprintf(out, "keyentry with %s title ", plots.style);
        }
        put_text(script, series->label, false);
        if (has_intervals(figure, series)) {
            fprintf(out, ", \\\n         data skip 1 using %s notitle", plots.intervals);
        }
    }
    fputc('\n', out);
}

static void write_styles(const Script *script)
{
    /* Filled circle, square, triangle and diamond, then open ones: as figure_svg.c draws them. */
    static const int markers[FIGURE_MARKERS] = {7, 5, 9, 13, 6, 4, 8};
    size_t count = 0;
    for (size_t i = 0; i < script->sheet->count; i++) {
        count = MAX(count, script->sheet->panels[i].series.count);
    }
    for (size_t s = 0; s < count; s++) {
        const char *dashes = figure_dashes(s);
        fprintf(script->out, "set style line %zu lc rgb \"%s\" lw 1.3 pt %d dt %s\n", s + 1,
                figure_colour(s), markers[s % FIGURE_MARKERS],
                *dashes != '\0' ? memory_format(script->memory, "(%s)", dashes) : "solid");
    }
}

void gnuplot_script_write(FILE *out, const Sheet *sheet, Memory *memory)
{
    Script script = {.out = out, .memory = memory, .sheet = sheet};
    lay_out(&script);
    fprintf(out,
            "# In this folder, `gnuplot %s.gp` draws the SVG and the PDF again.\n"
            "name = \"%s\"\n"
            "width = %.0f.; height = %.0f.  # points\n\n",
            sheet->name, sheet->name, script.width, script.height);
    fputs("# Columns: panel, series, x, y, the ends of y's 95% interval, and where a bar starts.\n"
          "data = name . \".csv\"\n"
          "y(panel, series) = $1 == panel && $2 == series ? $4 : NaN\n"
          "set encoding utf8\n"
          "set datafile separator comma\n"
          "set datafile commentschars \"\"\n\n"
          "set border 3 lw 0.7\n"
          "set tics nomirror out scale 0.4\n"

          "set ytics offset 0.4, 0\n"
          "set grid back lt 1 lc rgb \"#e4e4e4\" lw 0.5\n"
          "set pointintervalbox 1e-6  # no blank disc behind a point\n"
          "set errorbars 0.6\n"
          "set style fill solid noborder\n",
          out);
    write_styles(&script);
    fputs(
        "\ndo for [format in \"svg pdf\"] {\n"
        "    if (format eq \"svg\") {\n"
        "        set terminal svg size 1.5 * width, 1.5 * height noenhanced \\\n"
        "            font \"Helvetica,12\" linewidth 1.5 background \"white\"\n"
        "        set pointsize 0.7; set xtics offset 0, 0.45; key_spacing = 0.9; key_slack = -0.3\n"
        "    } else {\n"
        "        set terminal pdfcairo size width / 72, height / 72 noenhanced \\\n"
        "            font \"Helvetica,11\" linewidth 1.8 dashlength 2\n"
        "        set pointsize 0.5; set xtics offset 0, 0.2; key_spacing = 1.2; key_slack = 0\n"
        "    }\n"
        "    set output name . \".\" . format\n"
        "    set multiplot\n",
        out);
    for (size_t panel = 0; panel < sheet->count; panel++) {
        fputs("\n    unset label\n", out);
        write_frame(&script, panel);
        write_axes(&script, panel);
        write_missing_bars(out, &sheet->panels[panel]);
        write_plot(&script, panel);
    }
    fputs("\n    unset multiplot\n    unset output\n}\n", out);
}
