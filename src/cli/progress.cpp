#include "cli/progress.hpp"

#include <fmt/format.h>

#include <utility>

#include "output/digits.hpp"

namespace robin::cli {

void ProgressBar::clear() {
  if (std::exchange(is_shown_, false)) *terminal_ << "\r\x1b[K" << std::flush;
}

void ProgressBar::update(double fraction) {
  constexpr int kWidth = 30;
  const auto now = Clock::now();
  if (terminal_ == nullptr || now - drawn_ < std::chrono::milliseconds(150)) return;
  drawn_ = now;
  is_shown_ = true;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  std::string bar;
  for (int i = 0; i < kWidth; ++i) bar += i + 0.5 < fraction * kWidth ? "█" : "░";
  const std::string left =
      fraction > 0.02 ? front::duration_text(elapsed * (1 - fraction) / fraction) + " left" : "";
  *terminal_ << fmt::format("\r{} {:3.0f}%  {}\x1b[K", bar, 100 * fraction, left) << std::flush;
}

}  // namespace robin::cli
