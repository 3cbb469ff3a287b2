// Moves particles that stay an array of structures. On CUDA, each warp reads and writes them in
// whole cache lines; elsewhere coalesced_ptr is a plain pointer.

#include <layout/layout.hpp>

#include <cstdio>

struct Particle {
  float position[3];
  float velocity[3];
  int id;
};

int misplaced_after_one_step(int count) {
  const Kokkos::View<Particle*> storage("particles", count);
  const layout::coalesced_ptr<Particle> particles(storage.data());

  Kokkos::parallel_for(
      "create", count, KOKKOS_LAMBDA(int i) {
        particles[i] = Particle{{static_cast<float>(i), 0, 0}, {2, 4, 6}, i};
      });

  Kokkos::parallel_for(
      "advance", count, KOKKOS_LAMBDA(int i) {
        Particle particle = particles[i];
        for (int axis = 0; axis < 3; ++axis) particle.position[axis] += particle.velocity[axis] / 2;
        particles[i] = particle;
      });

  // The memory is an ordinary array throughout.
  int misplaced = 0;
  Kokkos::parallel_reduce(
      "check", count,
      KOKKOS_LAMBDA(int i, int& sum) {
        const Particle& particle = storage(i);
        if (particle.id != i || particle.position[0] != static_cast<float>(i + 1) ||
            particle.position[1] != 2 || particle.position[2] != 3) {
          ++sum;
        }
      },
      misplaced);
  return misplaced;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const int count = 100'003;  // Not a multiple of 32: the last warp is partial.
  const int misplaced = misplaced_after_one_step(count);
  std::printf("%d of %d particles are misplaced\n", misplaced, count);
  return misplaced == 0 ? 0 : 1;
}
