#pragma once

#include <string>
#include <utility>
#include <vector>

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

namespace fluxo {

// Writes Prometheus's text format, family by family.
class Exposition {
 public:
  using MetricType = prometheus::MetricType;
  using Labels = std::vector<prometheus::ClientMetric::Label>;

  // Starts a family, which the samples that follow belong to.
  Exposition& family(std::string name, std::string help, MetricType type = MetricType::Gauge) {
    flush();
    families_ = {{std::move(name), std::move(help), type}};
    described_ = false;
    return *this;
  }

  template <class Number>
  Exposition& sample(Number value, Labels labels = {}) {
    prometheus::ClientMetric sample;
    sample.label = std::move(labels);
    sample.gauge.value = sample.counter.value = static_cast<double>(value);
    return add(std::move(sample));
  }

  Exposition& add(prometheus::ClientMetric sample) {
    families_.front().metric.push_back(std::move(sample));
    if (families_.front().metric.size() == kSamplesAtOnce) {
      flush();
    }
    return *this;
  }

  template <class Number>
  void gauge(std::string name, std::string help, Number value) {
    family(std::move(name), std::move(help)).sample(value);
  }

  // Makes room for so many more bytes, which saves a large page from being copied as it grows.
  void reserve(std::size_t bytes) { text_.reserve(text_.size() + bytes); }

  std::string text() && {
    flush();
    return std::move(text_);
  }

 private:
  // So many samples exist at a time, however large the network.
  static constexpr std::size_t kSamplesAtOnce = 256;

  void flush() {
    if (families_.empty() || families_.front().metric.empty()) {
      return;
    }
    const std::string part = prometheus::TextSerializer().Serialize(families_);
    // Only a family's first part keeps its lines of HELP and TYPE.
    text_.append(part,
                 std::exchange(described_, true) ? part.find('\n', part.find('\n') + 1) + 1 : 0);
    families_.front().metric.clear();
  }

  std::vector<prometheus::MetricFamily> families_;
  bool described_ = false;
  std::string text_;
};

}  // namespace fluxo
