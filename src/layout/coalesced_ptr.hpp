#pragma once
// Access to an array of structures at the speed of a structure of arrays, inside CUDA kernels.
//
// When all 32 lanes of a warp make one of these calls together, they read or write each other's
// structures word by word, in order, and transpose the words in registers. In a partial or
// divergent warp, on other backends, and for types that are not 2 to 32 aligned 4-byte words of
// plain data, each thread accesses its own structure directly. The result is the same.
//
// Addresses must be in global or shared memory: a lane cannot reach another's local variables.

#include <layout/transpose/warp/access.hpp>
#include <layout/transpose/warp/native_warp.hpp>

#include <cstddef>
#include <type_traits>

namespace layout {

/// Returns `*address`. Each lane's address must be one structure after that of the lane before.
template <class T>
LAYOUT_FUNCTION T warp_load_contiguous(const T* address) {
  using namespace detail::warp;
  return load<Addresses::contiguous>(NativeWarp(), address);
}

/// Does `*address = value`. Each lane's address must be one structure after that of the lane
/// before.
template <class T>
LAYOUT_FUNCTION void warp_store_contiguous(T* address, const T& value) {
  using namespace detail::warp;
  store<Addresses::contiguous>(NativeWarp(), address, value);
}

/// Returns `*address`, for any addresses.
template <class T>
LAYOUT_FUNCTION T warp_load(const T* address) {
  using namespace detail::warp;
  return load<Addresses::indexed>(NativeWarp(), address);
}

/// Does `*address = value`, for any distinct addresses.
template <class T>
LAYOUT_FUNCTION void warp_store(T* address, const T& value) {
  using namespace detail::warp;
  store<Addresses::indexed>(NativeWarp(), address, value);
}

/// A pointer whose loads and stores of whole structures are warp_load and warp_store:
///
///     Particle particle = pointer[i];
///     pointer[i] = particle;
template <class T>
class coalesced_ptr {
 public:
  using element_type = T;
  /// Converts to T and can be assigned a T. It is not the structure: name the type, not `auto`.
  using reference = detail::warp::Reference<T, detail::warp::NativeWarp>;

  coalesced_ptr() = default;
  LAYOUT_FUNCTION explicit coalesced_ptr(T* address) : address_(address) {}

  template <class Mutable, class = std::enable_if_t<std::is_same_v<const Mutable, T>>>
  LAYOUT_FUNCTION coalesced_ptr(const coalesced_ptr<Mutable>& other) : address_(other.get()) {}

  LAYOUT_FUNCTION T* get() const { return address_; }
  LAYOUT_FUNCTION explicit operator bool() const { return address_ != nullptr; }

  LAYOUT_FUNCTION reference operator*() const { return reference(address_); }
  LAYOUT_FUNCTION reference operator[](std::ptrdiff_t index) const {
    return reference(address_ + index);
  }

  LAYOUT_FUNCTION coalesced_ptr operator+(std::ptrdiff_t count) const {
    return coalesced_ptr(address_ + count);
  }
  LAYOUT_FUNCTION coalesced_ptr operator-(std::ptrdiff_t count) const { return *this + -count; }
  LAYOUT_FUNCTION coalesced_ptr& operator+=(std::ptrdiff_t count) { return *this = *this + count; }
  LAYOUT_FUNCTION coalesced_ptr& operator-=(std::ptrdiff_t count) { return *this += -count; }
  LAYOUT_FUNCTION coalesced_ptr& operator++() { return *this += 1; }
  LAYOUT_FUNCTION coalesced_ptr& operator--() { return *this -= 1; }

  LAYOUT_FUNCTION bool operator==(const coalesced_ptr& other) const { return get() == other.get(); }
  LAYOUT_FUNCTION bool operator!=(const coalesced_ptr& other) const { return get() != other.get(); }

 private:
  T* address_ = nullptr;
};

}  // namespace layout
