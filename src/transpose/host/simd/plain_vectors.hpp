#pragma once
// Vectors of 16 bytes, under the names that the kernels know from Highway. Each operation lists the
// lanes of its result, and the compiler finds what shuffles the processor has for that.

#include <layout/transpose/host/simd/instruction_sets.hpp>

#include <cstddef>
#include <cstring>
#include <utility>

namespace layout::detail::host::plain_vectors {

template <class T, std::size_t Count>
struct FixedTag {
  using Lane = T;
  using Vector [[gnu::vector_size(Count * sizeof(T))]] = T;
  static constexpr std::size_t lanes = Count;
};

template <class T, std::size_t /*Most*/>
using CappedTag = FixedTag<T, 16 / sizeof(T)>;

template <class Tag>
using Vec = typename Tag::Vector;

template <class T, class Tag>
using Repartition = FixedTag<T, sizeof(Vec<Tag>) / sizeof(T)>;

template <class Tag>
constexpr std::size_t MaxLanes(Tag /*tag*/) {
  return Tag::lanes;
}

template <class Tag>
LAYOUT_INLINE Vec<Tag> LoadU(Tag /*tag*/, const void* from) {
  Vec<Tag> vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class Tag>
LAYOUT_INLINE void StoreU(Vec<Tag> vector, Tag /*tag*/, void* to) {
  std::memcpy(to, &vector, sizeof vector);
}

template <class Tag, class Vector>
LAYOUT_INLINE Vec<Tag> BitCast(Tag tag, Vector vector) {
  return LoadU(tag, &vector);
}

/// Takes the lanes of some vectors as a matrix of `Rows` rows, and gives vector `Nth` of its
/// transpose.
template <std::size_t Rows, std::size_t Nth, class Vector, std::size_t Count, std::size_t... Lane>
LAYOUT_INLINE Vector pick(const Vector (&from)[Count], std::index_sequence<Lane...> /*lanes*/) {
  constexpr std::size_t lanes = sizeof...(Lane);
  constexpr std::size_t cols = Count * lanes / Rows;
  constexpr std::size_t source[] = {(Nth * lanes + Lane) % Rows * cols +
                                    (Nth * lanes + Lane) / Rows...};
  return Vector{from[source[Lane] / lanes][source[Lane] % lanes]...};
}

template <class Tag>
inline constexpr std::make_index_sequence<Tag::lanes> lanes_of;

template <class Tag>
LAYOUT_INLINE Vec<Tag> InterleaveLower(Tag /*tag*/, Vec<Tag> a, Vec<Tag> b) {
  return pick<2, 0, Vec<Tag>>({a, b}, lanes_of<Tag>);
}

template <class Tag>
LAYOUT_INLINE Vec<Tag> InterleaveUpper(Tag /*tag*/, Vec<Tag> a, Vec<Tag> b) {
  return pick<2, 1, Vec<Tag>>({a, b}, lanes_of<Tag>);
}

template <class Tag>
LAYOUT_INLINE Vec<Tag> ConcatEven(Tag /*tag*/, Vec<Tag> high, Vec<Tag> low) {
  return pick<Tag::lanes, 0, Vec<Tag>>({low, high}, lanes_of<Tag>);
}

template <class Tag>
LAYOUT_INLINE Vec<Tag> ConcatOdd(Tag /*tag*/, Vec<Tag> high, Vec<Tag> low) {
  return pick<Tag::lanes, 1, Vec<Tag>>({low, high}, lanes_of<Tag>);
}

template <class Tag, std::size_t... Field>
LAYOUT_INLINE void load_fields(Tag /*tag*/, const void* from, Vec<Tag>* fields,
                               std::index_sequence<Field...> /*fields*/) {
  Vec<Tag> records[sizeof...(Field)];
  std::memcpy(records, from, sizeof records);
  ((fields[Field] = pick<Tag::lanes, Field>(records, lanes_of<Tag>)), ...);
}

template <class Tag, std::size_t... Field>
LAYOUT_INLINE void store_fields(Tag tag, const Vec<Tag> (&fields)[sizeof...(Field)],
                                typename Tag::Lane* to, std::index_sequence<Field...> /*fields*/) {
  (StoreU(pick<sizeof...(Field), Field>(fields, lanes_of<Tag>), tag, to + Field * Tag::lanes), ...);
}

/// Splits packed records into one vector a field, and the reverse.
template <Index Fields, class Tag>
LAYOUT_INLINE void load_fields(Tag tag, const void* from, Vec<Tag>* fields) {
  load_fields(tag, from, fields, std::make_index_sequence<Fields>());
}

template <Index Fields, class Tag>
LAYOUT_INLINE void store_fields(Tag tag, const Vec<Tag> (&fields)[Fields], typename Tag::Lane* to) {
  store_fields(tag, fields, to, std::make_index_sequence<Fields>());
}

}  // namespace layout::detail::host::plain_vectors
