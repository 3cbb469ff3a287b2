#include <bindings/common/cores.hpp>

#ifdef __linux__
#include <dlfcn.h>
#include <link.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <string>
#include <vector>

namespace layout::detail::bindings {
namespace {

// Read on loading, as OpenMP does: getenv is not safe while another thread may call setenv.
const bool openmp_may_bind =
    std::getenv("OMP_PROC_BIND") != nullptr || std::getenv("OMP_PLACES") != nullptr ||
    std::getenv("GOMP_CPU_AFFINITY") != nullptr || std::getenv("KMP_AFFINITY") != nullptr;

/// The program's own name is empty.
std::vector<std::string> loaded_objects() {
  std::vector<std::string> names;
  const auto note = [](dl_phdr_info* object, std::size_t /*size*/, void* list) noexcept {
    try {
      static_cast<std::vector<std::string>*>(list)->emplace_back(object->dlpi_name);
      return 0;
    } catch (const std::bad_alloc&) {
      return 1;
    }
  };
  dl_iterate_phdr(note, &names);
  return names;
}

/// Adds the places of the OpenMP runtime that a loaded object is or uses, if that binds threads.
void add_places(void* object, cpu_set_t& cores) {
  const auto binds = reinterpret_cast<int (*)()>(dlsym(object, "omp_get_proc_bind"));
  const auto places = reinterpret_cast<int (*)()>(dlsym(object, "omp_get_num_places"));
  const auto size = reinterpret_cast<int (*)(int)>(dlsym(object, "omp_get_place_num_procs"));
  const auto list = reinterpret_cast<void (*)(int, int*)>(dlsym(object, "omp_get_place_proc_ids"));
  if (binds == nullptr || places == nullptr || size == nullptr || list == nullptr) return;
  if (binds() == 0) return;
  int ids[CPU_SETSIZE];
  for (int place = 0; place < places(); ++place) {
    const int count = size(place);
    if (count > CPU_SETSIZE) continue;
    list(place, ids);
    std::for_each(ids, ids + count, [&](int id) { CPU_SET(id, &cores); });
  }
}

/// OpenMP binds even the main thread to one place. Only its list of places still tells which cores
/// the process was given. Python's packages bring runtimes of their own, under any name and hidden
/// from each other, and only the first of them saw all the cores. So every loaded object is asked.
cpu_set_t with_openmp_places(cpu_set_t cores) {
  for (const std::string& name : loaded_objects()) {
    void* object = dlopen(name.empty() ? nullptr : name.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    if (object == nullptr) continue;
    add_places(object, cores);
    dlclose(object);
  }
  dlerror();  // The program is not to find our failed lookups there.
  return cores;
}

}  // namespace

Cores Cores::of_process() {
  Cores cores;
  for (const pid_t thread : {getpid(), pid_t{0}}) {  // The main thread, and the calling one.
    cpu_set_t allowed{};
    if (sched_getaffinity(thread, sizeof allowed, &allowed) != 0) continue;
    CPU_OR(&cores.set_, &cores.set_, &allowed);
  }
  if (!openmp_may_bind) return cores;
  // The search is slow, and a runtime that arrives later matters only if it binds these threads.
  thread_local Cores seen, widened;
  if (!CPU_EQUAL(&seen.set_, &cores.set_)) {
    widened.set_ = with_openmp_places(cores.set_);
    seen = cores;
  }
  return widened;
}

int Cores::count() const {
  return CPU_COUNT(&set_);
}

void Cores::move_thread_to(const Cores& wanted) {
  if (CPU_EQUAL(&set_, &wanted.set_)) return;
  set_ = wanted.set_;
  sched_setaffinity(0, sizeof set_, &set_);
}

}  // namespace layout::detail::bindings

#else

namespace layout::detail::bindings {

Cores Cores::of_process() {
  return {};
}

int Cores::count() const {
  return 0;
}

void Cores::move_thread_to(const Cores& /*wanted*/) {}

}  // namespace layout::detail::bindings

#endif
