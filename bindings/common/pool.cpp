#include <bindings/common/pool.hpp>

#include <pthread.h>

#include <condition_variable>
#include <csignal>
#include <exception>
#include <mutex>
#include <new>
#include <thread>

namespace layout::detail::bindings {
namespace {

class Pool {
 public:
  void run(int count, Workers::Task task, const Cores& cores) {
    Job job{task, &cores, count, count, nullptr};
    std::unique_lock lock(mutex_);
    hire(count - 1);
    *link_to(nullptr) = &job;
    for (int helper = 1; helper < count; ++helper) posted_.notify_one();
    while (job.unclaimed > 0) work_on(job, lock);
    finished_.wait(lock, [&] { return job.unfinished == 0; });
  }

 private:
  /// Lives on its caller's stack, and is in the queue while it has unclaimed workers.
  struct Job {
    Workers::Task task;
    const Cores* cores;
    int unclaimed;
    int unfinished;
    Job* next;
    int claimed = 0;
  };

  Job** link_to(const Job* job) {
    Job** link = &queue_;
    while (*link != job) link = &(*link)->next;
    return link;
  }

  void work_on(Job& job, std::unique_lock<std::mutex>& lock) {
    const int worker = job.claimed++;
    if (--job.unclaimed == 0) *link_to(&job) = job.next;
    lock.unlock();
    job.task(worker);
    lock.lock();
    if (--job.unfinished == 0) finished_.notify_all();
  }

  [[noreturn]] void serve() {
#ifdef __APPLE__
    pthread_setname_np("layout");
#else
    pthread_setname_np(pthread_self(), "layout");
#endif
    Cores cores;
    std::unique_lock lock(mutex_);
    for (;;) {
      posted_.wait(lock, [&] { return queue_ != nullptr; });
      cores.move_thread_to(*queue_->cores);
      work_on(*queue_, lock);
    }
  }

  void hire(int wanted) {
    if (helpers_ >= wanted) return;
    // Helpers inherit this mask, which leaves the program's signals to its own threads.
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    try {
      for (; helpers_ < wanted; ++helpers_) std::thread([this] { serve(); }).detach();
    } catch (const std::exception&) {
      // The system gives no more threads, so those that exist share the work.
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  Job* queue_ = nullptr;
  int helpers_ = 0;
};

/// The pool is never destroyed, since its helpers sleep in it until the process ends. A forked
/// child has none of them, and may have caught the mutex locked, so it starts a new pool.
Pool* make_pool() noexcept {
  alignas(Pool) static std::byte storage[sizeof(Pool)];
  pthread_atfork(nullptr, nullptr, [] { new (storage) Pool; });
  return new (storage) Pool;
}

Pool* const shared_pool = make_pool();

}  // namespace

void run_in_pool(int count, Workers::Task task, const Cores& cores) noexcept {
  if (count > 0) shared_pool->run(count, task, cores);
}

}  // namespace layout::detail::bindings
