#include <host/copies.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/host/caches.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <set>

namespace layout::test {
namespace {

/// A folder like the one in which Linux describes a CPU's caches.
class CacheFolder : public testing::Test {
 protected:
  void SetUp() override { TearDown(); }

  void TearDown() override {
    std::filesystem::remove_all(folder_);
    unsetenv("LAYOUT_L1_KIB");
    unsetenv("LAYOUT_L2_KIB");
  }

  void add(int index, int level, const char* type, const char* size, const char* cpus) const {
    const std::filesystem::path cache = folder_ / ("index" + std::to_string(index));
    std::filesystem::create_directories(cache);
    std::ofstream(cache / "level") << level << '\n';
    std::ofstream(cache / "type") << type << '\n';
    std::ofstream(cache / "size") << size << '\n';
    std::ofstream(cache / "shared_cpu_map") << cpus << '\n';
  }

  std::pair<Index, Index> kib() const {
    const host::Caches found = host::read_caches(folder_);
    return {found.first / 1024, found.second / 1024};
  }

 private:
  std::filesystem::path folder_ = testing::TempDir() + "layout-caches-" + std::to_string(getpid());
};

using Kib = std::pair<Index, Index>;

TEST_F(CacheFolder, GivesTheDataCachesOfOneCore) {
  add(0, 1, "Data", "48K", "00000001,00000001");
  add(1, 1, "Instruction", "64K", "00000001,00000001");
  add(2, 2, "Unified", "2048K", "00000001,00000001");
  add(3, 3, "Unified", "4096K", "ffffffff,ffffffff");
  EXPECT_EQ(kib(), Kib(48, 2048));
  add(2, 2, "Unified", "4096K", "00ff");
  EXPECT_EQ(kib(), Kib(48, 1024));
}

TEST_F(CacheFolder, WhatIsMissingOrAbsurdFallsBack) {
  EXPECT_EQ(kib(), Kib(32, 1024));
  add(0, 1, "Data", "", "1");
  add(1, 2, "Unified", "999999K", "1");
  EXPECT_EQ(kib(), Kib(32, 1024));
}

TEST_F(CacheFolder, TheEnvironmentOverridesItOrIsRefused) {
  add(0, 2, "Unified", "2048K", "1");
  setenv("LAYOUT_L1_KIB", "64", 1);
  setenv("LAYOUT_L2_KIB", "512", 1);
  EXPECT_EQ(kib(), Kib(64, 512));
  for (const char* nonsense : {"1M", "0", "-512", "524288", "big"}) {
    setenv("LAYOUT_L2_KIB", nonsense, 1);
    EXPECT_THROW(kib(), detail::Refusal) << nonsense;
  }
}

TEST(CacheSizes, ChangePlansAndNeverResults) {
  const host::Caches machine = host::caches();
  const std::vector<Permutation> shapes{{{701, 1009}, {1, 0}, 8},
                                        {{800, 800}, {1, 0}, 4},
                                        {{1009, 2003}, {1, 0}, 1},
                                        {{100'003, 5}, {1, 0}, 8},
                                        {{9, 14, 31, 17, 23}, {4, 3, 2, 1, 0}, 4},
                                        {{101, 97, 103}, {2, 1, 0}, 3},
                                        {{37, 41}, {1, 0}, 5000}};
  for (const Permutation& p : shapes) {
    std::set<std::string> plans;
    for (const Kib& kib : {Kib(8, 64), Kib(32, 512), Kib(48, 2048), Kib(256, 8192)}) {
      host::caches() = {kib.first * 1024, kib.second * 1024};
      const std::size_t budget = host::default_workspace(p.bytes(), 2);
      const auto pass = host::plan(p, 2, budget);
      EXPECT_LE(pass->workspace_bytes(), budget);
      EXPECT_TRUE(carries_out(*pass, p, Order::rising, kib.second));
      const StridedCopy copy{host::byte_strides(p), p.element_bytes, p.element_bytes};
      const host::CopyPass copier = host::plan_copy(copy, 1, budget);
      EXPECT_TRUE(pass_copies(copier, copy, {}, Order::rising, kib.second));
      plans.insert(pass->describe() + copier.describe());
    }
    EXPECT_GT(plans.size(), 1U) << name_of(p);
  }
  host::caches() = machine;
}

}  // namespace
}  // namespace layout::test
