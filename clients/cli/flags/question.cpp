#include "clients/cli/flags/question.h"

#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/policy.h"

namespace fluxo::cli {

void add_question_flags(const Command& command, QuestionFlags& flags) {
  add_file_flags(command, flags.files, kAskedFiles, FileCount::kAny);
  add_scale_flag(command, flags.files, "On files: multiply every volume by X");
  add_objective_flags(command, flags.policy);
  add_segment_flags(command, flags.policy);
  add_search_flags(
      command, flags.search,
      "On files: search this long for the routing (default: until it stops gaining, at most 10)");
  add_connection_flags(command, flags.server);
  add_output_flags(command, flags.output);
  allow_only_on_files(
      command, flags.files,
      with_segment_flags({"--time-limit", "--iterations", "--threads", "--seed", "--scale",
                          "--objective", "--blend-weight", "--congestion-curve",
                          "--utilization-ceiling", "--congestion-ceiling", "--on-overload",
                          "--survive", "--failure-ceiling"}));
}

}  // namespace fluxo::cli
