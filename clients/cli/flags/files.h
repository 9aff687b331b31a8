#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "clients/cli/flags/command.h"
#include "clients/formats/reading.h"
#include "clients/formats/routers/frr.h"
#include "fluxo/v1/change.pb.h"
#include "solver/model/network.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

struct FileFlags {
  std::vector<std::string> paths;
  formats::ReadSettings reading;
  // For every volume.
  double scale = 1;
};

// The usual helps of FILE.
inline constexpr const char* kNetworkFiles =
    "Topology and demands, in any format of docs/formats.md; - is standard input";
inline constexpr const char* kAskedFiles = "Ask about these files, and not about the daemon";

enum class FileCount : std::uint8_t { kOne, kOneOrMore, kAny };

// Declares FILE, and the flags that settle how to read it.
void add_file_flags(const Command& command, FileFlags& files, const std::string& help,
                    FileCount how_many = FileCount::kOneOrMore);
void add_scale_flag(const Command& command, FileFlags& files,
                    const std::string& help = "Multiply every volume by X");

// Refuses these flags unless files are given, since the daemon has its own settings for them.
void allow_only_on_files(const Command& command, const FileFlags& files,
                         std::vector<std::string> flags);

// Passes on what a reader has to say.
void tell(formats::Severity severity, std::string_view message);

// The same, with the files' names in front.
formats::Tell tell_of(const std::string& files);

// A network that was read from the files, scaled. An error names the files.
Network checked_network(v1::Network network, const FileFlags& flags);

struct CheckedFiles {
  Network network;
  // Whether it is routers' dumps, with whatever came beside them.
  bool dump = false;
};

// The same, once it has read them.
CheckedFiles read_and_check(const FileFlags& flags, formats::DumpTarget* dump_target = nullptr);

// The same, with a warning of each tag that its demands or `asked` name, and no arc has.
Network read_files(const FileFlags& flags, const v1::DemandUpdate& asked = {});

// If risk groups are to be survived and the network has none, an answer says less than it seems to.
void warn_of_missing_risk_groups(const Network& network, const PolicyUpdate& policy);

}  // namespace fluxo::cli
