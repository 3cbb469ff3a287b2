#include <bindings/common/work.hpp>
#include <bindings/python/transfer.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <cstdio>
#include <new>
#include <numeric>

namespace layout::detail::bindings {
namespace {

template <class Body>
void attempt(Outcome& outcome, const Body& body) noexcept {
  const auto note = [&](Fault fault, const char* message) {
    outcome.fault = fault;
    std::snprintf(outcome.message, sizeof outcome.message, "%s", message);
  };
  try {
    body();
  } catch (const Refusal& refusal) {
    note(Fault::refusal, refusal.what());
  } catch (const std::bad_alloc&) {
    note(Fault::memory, "the workspace could not be allocated. Free some memory.");
  } catch (const std::exception& error) {
    note(Fault::internal, error.what());
  }
}

StridedCopy as_copy(const Transfer& t) {
  StridedCopy copy{{}, t.element_bytes, t.element_bytes};
  copy.axes.reserve(t.rank);
  for (int k = 0; k < t.rank; ++k) {
    if (t.shape[k] > 1) copy.axes.push_back({t.shape[k], t.from_strides[k], t.to_strides[k]});
  }
  return copy;
}

/// Splits the records into planes, each with one unit of every record. Then it rearranges only the
/// planes of the fields, and joins the records again.
void rearrange_fields(Work& work, const Transfer& t, const StridedCopy& change) {
  Index unit = t.element_bytes;
  for (const Field* field = t.fields; field != t.fields + t.field_count; ++field) {
    unit = std::gcd(unit, std::gcd(field->begin, field->end));
  }
  const Index records = t.bytes / t.element_bytes;
  const Index planes = t.element_bytes / unit;
  const Index plane_bytes = records * unit;
  const Axes split{{records, t.element_bytes, unit}, {planes, unit, plane_bytes}};

  work.rearrange({split, unit, unit}, t.to);
  for (const Field* field = t.fields; field != t.fields + t.field_count; ++field) {
    StridedCopy part{change.axes, unit, unit};
    for (Axis& axis : part.axes) axis = {axis.extent, axis.from / planes, axis.to / planes};
    part.axes.push_back({(field->end - field->begin) / unit, plane_bytes, plane_bytes});
    work.rearrange(part, t.to + field->begin * records);
  }
  work.rearrange({reversed(split), unit, unit}, t.to);
}

}  // namespace

void move_in_place(const Transfer& t, Outcome& outcome) noexcept {
  bool moves = false;
  for (int k = 0; k < t.rank; ++k) moves |= t.shape[k] > 1 && t.from_strides[k] != t.to_strides[k];
  if (!moves) return;
  attempt(outcome, [&] {
    const StridedCopy change = as_copy(t);
    Work work(change);
    if (t.fields == nullptr) {
      work.rearrange(change, t.to);
    } else {
      rearrange_fields(work, t, change);
    }
    work.run();
  });
}

void copy_elements(const Transfer& t, Outcome& outcome) noexcept {
  attempt(outcome, [&] {
    StridedCopy copy = as_copy(t);
    Work work(copy);
    if (t.fields == nullptr) return work.copy(copy, t.to, t.from).run();
    require_separate(copy, t.to, t.from);
    for (const Field* field = t.fields; field != t.fields + t.field_count; ++field) {
      copy.from_bytes = copy.to_bytes = field->end - field->begin;
      work.copy(copy, t.to + field->begin, t.from + field->begin);
    }
    work.run();
  });
}

void choose_threads(std::ptrdiff_t count, Outcome& outcome) noexcept {
  attempt(outcome, [&] { set_thread_count(count); });
}

int count_threads(Outcome& outcome) noexcept {
  int count = 1;
  attempt(outcome, [&] { count = Crew::full().size(); });
  return count;
}

}  // namespace layout::detail::bindings
