#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "clients/cli/plots/front_frame.h"
#include "clients/cli/plots/front_plot.h"

namespace fluxo::cli {
namespace {

// In the SVG's pixels.
constexpr double kWidth = 760;
constexpr double kHeight = 600;
constexpr double kLeft = 96;
constexpr double kRight = kWidth - 36;
constexpr double kTop = 76;
constexpr double kBottom = kHeight - 160;

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool special = c == '<' || c == '>' || c == '&';
    escaped += special ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return escaped;
}

std::string svg_text(double x, double y, std::string_view attributes, std::string_view text) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", x, y, attributes,
                     xml_text(text));
}

class SvgPlot {
 public:
  explicit SvgPlot(const v1::ParetoFront& front) : front_(&front), frame_(frame_of(front, 9, 9)) {}

  std::string text() const {
    const char* title =
        frame_.survives ? "Cost against worst utilisation" : "Cost against congestion";
    return fmt::format(
               "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} "
               "{1}' "
               "font-family='sans-serif' font-size='12' fill='#222'>\n"
               "<title>{2}</title>\n"
               "<rect width='{0}' height='{1}' fill='white'/>\n",
               kWidth, kHeight, title) +
           svg_text(kLeft, 32, "font-size='17' font-weight='bold'", title) +
           svg_text(kLeft, 52, "fill='#555'", caption(*front_)) + axes() + points() + legend() +
           "</svg>\n";
  }

 private:
  double x(double cost) const { return std::lerp(kLeft, kRight, frame_.cost.place(cost)); }
  double y(double height) const { return std::lerp(kBottom, kTop, frame_.height.place(height)); }

  std::string axes() const {
    std::string labels;
    std::string grid;
    for (const double tick : frame_.cost.ticks()) {
      grid += fmt::format("M{:.1f} {}V{}", x(tick), kTop, kBottom);
      labels += svg_text(x(tick), kBottom + 20, "text-anchor='middle'", frame_.cost.label(tick));
    }
    for (const double tick : frame_.height.ticks()) {
      grid += fmt::format("M{} {:.1f}H{}", kLeft, y(tick), kRight);
      labels += svg_text(kLeft - 12, y(tick) + 4, "text-anchor='end'", frame_.height.label(tick));
    }
    return fmt::format("<path d='{}' stroke='#e2e2e2'/>\n", grid) + labels +
           svg_text((kLeft + kRight) / 2, kBottom + 44, "text-anchor='middle' font-size='14'",
                    "Cost") +
           svg_text(-(kTop + kBottom) / 2, 22,
                    "text-anchor='middle' font-size='14' transform='rotate(-90)'",
                    frame_.survives ? "Worst utilisation, %" : "Congestion");
  }

  // The knee and the live routing differ in shape, and not in colour alone.
  static std::string knee_mark(double x, double y) {
    return fmt::format("<path d='M{:.1f} {:.1f}m0 -8l8 8l-8 8l-8 -8z' fill='#d55e00'/>", x, y);
  }
  static std::string live_mark(double x, double y) {
    return fmt::format(
        "<circle cx='{:.1f}' cy='{:.1f}' r='9' fill='none' stroke='#222' stroke-width='2'/>", x, y);
  }
  static std::string point_mark(double x, double y) {
    return fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='3.5' fill='#0072b2'/>", x, y);
  }

  std::string points() const {
    std::string line;
    std::string marks;
    for (const v1::ParetoPoint& point : front_->points()) {
      const double across = x(point.summary().cost());
      const double down = y(frame_.height_of(point.summary()));
      line += fmt::format("{:.1f},{:.1f} ", across, down);
      marks += fmt::format("<g><title>{}: {}</title>{}</g>\n", xml_text(point.id()),
                           xml_text(place_text(point.summary())),
                           point.knee() ? knee_mark(across, down) : point_mark(across, down));
    }
    if (frame_.shows_live) {
      marks += live_mark(x(front_->live().cost()), y(frame_.height_of(front_->live()))) + "\n";
    }
    return fmt::format("<polyline points='{}' fill='none' stroke='#a5cbe2'/>\n", line) + marks;
  }

  std::string legend() const {
    constexpr double kMarks = kLeft + 8;
    std::string rows;
    double down = kBottom + 52;
    const auto row = [&](auto mark, const std::string& name, const v1::Summary& summary) {
      down += 22;
      rows += mark(kMarks, down) +
              svg_text(kMarks + 16, down + 4, "", name + ": " + place_text(summary));
    };
    row(point_mark, "cheapest", front_->points(0).summary());
    row(knee_mark, "knee",
        std::ranges::max(front_->points(), {}, &v1::ParetoPoint::knee).summary());
    row(point_mark, frame_.survives ? "safest" : "calmest", front_->points().rbegin()->summary());
    if (front_->has_live()) {
      row(live_mark, frame_.shows_live ? "live" : "live, off the plot", front_->live());
    }
    return rows;
  }

  const v1::ParetoFront* front_;
  Frame frame_;
};

}  // namespace

std::string svg_plot(const v1::ParetoFront& front) {
  return SvgPlot(front).text();
}

}  // namespace fluxo::cli
