// How layout::mpi treats a device: the memory that it takes, and a runtime that fails.

#include "fake_runtime.hpp"

#include <layout/mpi/detail/kokkos_backend.hpp>

#include <gtest/gtest.h>

namespace layout::test {
namespace {

TEST(Workspace, AGpuAwareMpiGetsNoPooledMemory) {
  using Backend = mpi::detail::DeviceBackend<Kokkos::DefaultExecutionSpace>;
  Backend aware(Kokkos::DefaultExecutionSpace(), true);
  EXPECT_EQ(aware.pooling(), detail::Pooling::forbidden);
  EXPECT_NE(aware.allocate(1000), nullptr);
  EXPECT_EQ(Backend(Kokkos::DefaultExecutionSpace(), false).pooling(), detail::Pooling::allowed);
}

TEST(Workspace, AForcedAlgorithmUnderMpiTakesMoreThanTheUsualBoundOnlyIfItMust) {
  mpi::detail::DeviceBackend<Kokkos::DefaultExecutionSpace> backend({}, false);
  const auto bytes_for = [&](detail::Index rows, detail::Index cols) {
    return backend.plan({{rows, cols}, {1, 0}, 8}, {Algorithm::c2r}).workspace_bytes;
  };
  // Rows of 0.8 MB and of 2.4 MB are too long for scratch, and go through the workspace.
  EXPECT_LE(bytes_for(31, 100'003), std::size_t{2} << 20U);
  EXPECT_GT(bytes_for(13, 300'007), std::size_t{2} << 20U);
  EXPECT_LE(bytes_for(13, 300'007), std::size_t{4} << 20U);
}

#ifndef LAYOUT_HAS_DEVICE
TEST(MpiOnFakeGpu, LoadsItsKernelWhilePlanningAndNoticesAFailedLaunch) {
  take_new_device();
  mpi::detail::DeviceBackend<Kokkos::DefaultExecutionSpace, FakeRuntime> backend({}, false);
  fake.loads_left = 0;
  EXPECT_THROW(backend.prepare_tasks(), detail::Refusal);
  fake.loads_left = -1;
  backend.prepare_tasks();

  const std::byte from{7};
  std::byte to{};
  const mpi::detail::CopyTask task{&to, &from, 0, 0, 1, 1};
  fake.launches_left = 1;
  backend.copy(&task, 1);
  EXPECT_EQ(to, from);
  EXPECT_FALSE(fake.has_loaded_late);
  EXPECT_THROW(backend.copy(&task, 1), detail::LaunchFailure);
}
#endif

}  // namespace
}  // namespace layout::test
