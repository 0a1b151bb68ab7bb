#include <shiftback/figure/space_time_figure.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

Figure time_series(const StoredRun& run, const std::string& file, std::string stem,
                   const std::string& title) {
  std::vector<std::string> panels;
  for (const std::string& field : run.fields())
    panels.push_back(y_label(symbol(field)) + tight_axes +
                     fmt::format("plot {} every 2 using 1:{} with lines linewidth 2 {}\n", file,
                                 literal(field), colour(0)));
  return stacked(std::move(stem), panels, "time", title, Key::none);
}

}  // namespace

Figure space_time_figure(const StoredRun& run, const Path& table, std::string stem,
                         const std::string& title, const Path& directory) {
  constexpr std::size_t most_fields = 4;
  const std::string file = data_file(table, directory);
  const Table values = run.table(table);
  const Vector times = values.numbers(values.names().front());
  if (std::ranges::count(times, times.front()) <= 2)
    return time_series(run, file, std::move(stem), title);

  auto fields = run.fields();
  fields.resize(std::min(fields.size(), most_fields));
  const bool moves = run.branch().numbers("speed").back() != 0;
  std::string commands = fmt::format(
      "set multiplot layout 1,{} margins 0.8/width, 1 - 0.9/width, 0.6/height, 1 - 0.65/height "
      "spacing 1.0/width, 0 title {} noenhanced\n"
      "set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')\n"
      "set autoscale xfix\nset autoscale yfix\nset tics out nomirror\nset xlabel {} offset 0, "
      "0.3\nset ylabel 'time'\n",
      fields.size(), literal(title),
      literal(moves ? symbol("x") + " − " + symbol("ct") : symbol("x")));
  for (const std::string& field : fields) {
    commands += fmt::format(
        "\nset title {} offset 0, -0.6\nplot {} using 'x':1:{} with image\nunset ylabel\nset "
        "format y ''\n",
        literal(symbol(field)), file, literal(field));
  }
  return {std::move(stem), 0.7 + 3.3 * fields.size(), 4.2, commands + "unset multiplot\n"};
}

}  // namespace shiftback
