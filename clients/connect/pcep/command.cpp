#include <CLI/App.hpp>
#include <spdlog/spdlog.h>

#include "clients/connect/connector.h"
#include "clients/connect/pcep/listener.h"

namespace fluxo::connect {
namespace {

struct PcepFlags {
  std::string listen = "127.0.0.1:4189";
  std::vector<std::string> peers;
  std::string md5_key_file;
  std::string color_form = "auto";
  pcep::PceSettings pce;
};

class PcepConnector final : public Connector {
 public:
  PcepConnector(const Host& host, const PcepFlags& flags)
      : pce_(host, flags.pce),
        listener_(host, endpoint_in("--listen", flags.listen),
                  flags.md5_key_file.empty() ? "" : read_md5_key(flags.md5_key_file),
                  pcep::AllowedPeers(flags.peers), pce_) {
    if (!flags.pce.installs) {
      spdlog::warn("without --install, this only shows what it would do");
    }
  }

  void add_metrics(Exposition& metrics) const override {
    pce_.add_metrics(metrics);
    listener_.add_metrics(metrics);
  }
  std::optional<std::string> trouble() const override { return pce_.trouble(); }

 private:
  pcep::Pce pce_;
  pcep::Listener listener_;
};

void declare_policy_flags(CLI::App& command, PcepFlags& flags) {
  const auto number = [&]<class Number>(const char* flag, Number& value, double least, double most,
                                        const char* help) {
    command.add_option(flag, value, help)
        ->check(CLI::Range(static_cast<Number>(least), static_cast<Number>(most)).description(""))
        ->type_name("N")
        ->capture_default_str();
  };
  pcep::PceSettings& pce = flags.pce;
  number("--default-color", pce.default_color, 1, 0xFFFFFFFF,
         "The colour of a demand that has none");
  command
      .add_option("--color-form", flags.color_form,
                  "How to send a colour; auto takes the standard form if the router offers it")
      ->check(CLI::IsMember({"auto", "standard", "cisco"}))
      ->type_name("FORM")
      ->capture_default_str();
  number("--window", pce.pace.window, 1, 500, "Changes that may wait for one router's answer");
  number("--rate", pce.pace.per_second, 0.1, 1e5, "Changes a second for one router");
  number("--answer-seconds", pce.pace.answer_seconds, 0.1, 3600,
         "How long to wait for a router's answer");
  number("--keep-seconds", pce.keep_seconds, 0, 86400,
         "How long policies stay after an empty daemon has demands again; 0 never keeps any");
}

}  // namespace

StartConnector declare_pcep(CLI::App& command) {
  const auto flags = std::make_shared<PcepFlags>();
  command.add_option("--listen", flags->listen, "Where routers connect; port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->capture_default_str();
  command.add_flag("--install", flags->pce.installs,
                   "Change the routers' policies; without this it only shows what it would do");
  command
      .add_option("--peer", flags->peers,
                  "Who may connect besides the daemon's routers: ADDRESS, SUBNET/LENGTH, or "
                  "ADDRESS=ROUTER_ID for a router that connects from another address")
      ->type_name("PEER")
      ->default_str("");
  command
      .add_option("--md5-key-file", flags->md5_key_file, "Require TCP MD5, with this file's key")
      ->check(CLI::ExistingFile.description(""))
      ->type_name("FILE");
  declare_policy_flags(command, *flags);
  return [flags](const Host& host) {
    if (flags->color_form != "auto") {
      flags->pce.color_form =
          flags->color_form == "cisco" ? pcep::ColorForm::kCisco : pcep::ColorForm::kStandard;
    }
    return std::make_unique<PcepConnector>(host, *flags);
  };
}

}  // namespace fluxo::connect
