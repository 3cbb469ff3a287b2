#pragma once

#include <ucontext.h>

#include <functional>
#include <memory>
#include <utility>

namespace layout::test {

/// A function with a stack of its own, which runs until it pauses. It stands for one GPU lane.
class Coroutine {
 public:
  Coroutine() = default;
  Coroutine(const Coroutine&) = delete;
  Coroutine& operator=(const Coroutine&) = delete;

  void start(std::function<void()> body) {
    body_ = std::move(body);
    done_ = false;
    getcontext(&own_);
    own_.uc_stack.ss_sp = stack_.get();
    own_.uc_stack.ss_size = stack_bytes;
    own_.uc_link = &caller_;
    makecontext(&own_, enter, 0);
  }

  bool done() const { return done_; }

  void resume() {
    running_ = this;
    swapcontext(&caller_, &own_);
  }

  /// Called from inside the body.
  static void pause() { swapcontext(&running_->own_, &running_->caller_); }

 private:
  static constexpr std::size_t stack_bytes = 128 << 10;

  static void enter() {
    running_->body_();
    running_->done_ = true;
  }

  inline static Coroutine* running_ = nullptr;
  std::unique_ptr<char[]> stack_{new char[stack_bytes]};
  std::function<void()> body_;
  ucontext_t own_{}, caller_{};
  bool done_ = true;
};

}  // namespace layout::test
