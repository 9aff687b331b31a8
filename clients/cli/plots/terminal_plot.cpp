#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "clients/cli/plots/front_frame.h"
#include "clients/cli/plots/front_plot.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kPlotColumns = 61;
constexpr std::size_t kPlotRows = 16;

}  // namespace

std::string terminal_plot(const v1::ParetoFront& front) {
  const Frame frame = frame_of(front, 6, 7);
  const auto column = [&](double cost) {
    return static_cast<std::size_t>(std::lround(frame.cost.place(cost) * (kPlotColumns - 1)));
  };
  const auto row = [&](double height) {
    return static_cast<std::size_t>(
        std::lround((1 - frame.height.place(height)) * (kPlotRows - 1)));
  };
  std::vector<std::string> cells(kPlotRows, std::string(kPlotColumns, ' '));
  const auto cell = [&](const v1::Summary& summary) -> char& {
    return cells.at(row(frame.height_of(summary))).at(column(summary.cost()));
  };
  for (const v1::ParetoPoint& point : front.points()) {
    char& mark = cell(point.summary());
    mark = point.knee() || mark == 'K' ? 'K' : 'o';
  }
  std::string key = "K knee";
  if (frame.shows_live && cell(front.live()) == 'K') {
    key += " and live routing";
  } else if (frame.shows_live) {
    cell(front.live()) = 'L';
    key += ", L live routing";
  }

  std::vector<std::string> labels(kPlotRows);
  for (const double tick : frame.height.ticks()) {
    labels[row(tick)] = frame.height.label(tick);
  }
  const std::size_t margin = std::ranges::max(labels, {}, &std::string::size).size();
  std::string text = frame.height_name() + "\n";
  for (std::size_t i = 0; i < kPlotRows; ++i) {
    text += fmt::format("{:>{}} {}{}\n", labels[i], margin, labels[i].empty() ? '|' : '+',
                        cells[i].substr(0, cells[i].find_last_not_of(' ') + 1));
  }
  std::string line(kPlotColumns, '-');
  std::string below;
  for (const double tick : frame.cost.ticks()) {
    line[column(tick)] = '+';
    const std::string label = frame.cost.label(tick);
    const std::size_t centre = margin + 2 + column(tick);
    if (const std::size_t start = centre - std::min(centre, label.size() / 2);
        below.empty() || start > below.size()) {
      below.append(start - below.size(), ' ').append(label);
    }
  }
  text +=
      fmt::format("{:>{}}  {} cost\n{}\n{}; {}\n", "", margin, line, below, caption(front), key);
  return front.has_live() && !frame.shows_live
             ? text +
                   fmt::format("The live routing is off the plot: {}\n", place_text(front.live()))
             : text;
}

}  // namespace fluxo::cli
