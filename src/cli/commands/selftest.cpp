#include "cli/commands/commands.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {

int selftest_command(Context& context) {
  SelftestJob job{front::read_options(context.settings)};
  context.attach(job.options);
  return context.show(front::answer_to(robin::run(job)));
}

}  // namespace robin::cli
