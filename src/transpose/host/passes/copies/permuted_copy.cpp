#include <layout/transpose/host/passes/copies/permuted_copy.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

Index most_table_rows(Index bytes) {
  return std::min(tuning::most_table_rows, bytes / tuning::bytes_per_table_row);
}

/// Moves into `side` the axis that continues its contiguous run, if there is one worth taking.
bool extend(Axes& side, Axes& rest, Index Axis::*stride, Index element_bytes, Index most_rows,
            Index side_bytes) {
  const Index length = volume(side);
  const auto next = std::find_if(rest.begin(), rest.end(), [&](const Axis& axis) {
    return axis.*stride == length * element_bytes;
  });
  if (next == rest.end()) return false;
  const bool long_enough = length * element_bytes >= side_bytes;
  if (length * element_bytes >= cache_line)
    most_rows = std::min(most_rows, tuning::usual_table_rows);
  if (!side.empty() && (long_enough || length * next->extent > most_rows)) return false;
  side.push_back(*next);
  rest.erase(next);
  return true;
}

/// A side of one axis has a pitch; one of several needs a table.
Index table_rows(const Axes& side) {
  return side.size() > 1 ? volume(side) : 0;
}

Rows rows_of(const Axes& side, Index Axis::*stride, const Index* table) {
  if (side.size() > 1) return {nullptr, 0, table};
  return {nullptr, side.empty() ? 0 : side[0].*stride};
}

/// Converts a run that is contiguous on both sides.
void convert_run(const Conversion& each, const std::byte* from, std::byte* to, const Axis& run,
                 Lookahead& lookahead) {
  // Short stretches keep the prefetches flowing.
  const Index stretch =
      lookahead.is_finished() ? run.extent : ceil_div(tuning::converted_bytes, run.from);
  for (Index done = 0; done < run.extent; done += stretch) {
    const Index now = std::min(stretch, run.extent - done);
    lookahead.advance(now * run.from);
    each.apply(each.state, from + done * run.from, to + done * run.to, now);
  }
}

/// The length of equal parts of at most `most`, in whole blocks of registers where it can be.
Index even_part(Index length, Index most) {
  if (length <= most) return length;
  const Index grain = most >= 8 ? 8 : 1;
  return round_up(ceil_div(length, ceil_div(length, most / grain * grain)), grain);
}

}  // namespace

PermutedCopy::PermutedCopy(Axes axes, Index element_bytes, Index side_bytes)
    : PermutedCopy({std::move(axes), element_bytes, element_bytes}, {}, side_bytes) {}

PermutedCopy::PermutedCopy(const StridedCopy& copy, const Conversion& each, Index side_bytes)
    : loops_(merged(copy.axes)),
      element_bytes_(copy.from_bytes),
      to_bytes_(copy.to_bytes),
      each_(each) {
  const Index most_rows = most_table_rows(volume(loops_) * element_bytes_);
  uncached_ = !each && volume(loops_) * element_bytes_ > tuning::resident_bytes();
  const auto shared = std::find_if(loops_.begin(), loops_.end(), [&](const Axis& axis) {
    return axis.from == element_bytes_ && axis.to == to_bytes_;
  });
  if (shared != loops_.end()) {
    run_elements_ = shared->extent;
    element_bytes_ *= run_elements_;
    to_bytes_ *= run_elements_;
    loops_.erase(shared);
  }
  for (bool grew = true; grew;) {
    grew = extend(cols_, loops_, &Axis::from, element_bytes_, most_rows, side_bytes);
    grew = extend(rows_, loops_, &Axis::to, to_bytes_, most_rows, side_bytes) || grew;
  }
  if (!loops_.empty()) {
    const auto longest =
        std::max_element(loops_.begin(), loops_.end(),
                         [](const Axis& a, const Axis& b) { return a.extent < b.extent; });
    batch_ = *longest;
    loops_.erase(longest);
  }
}

Index PermutedCopy::table_bytes(Index bytes) {
  return offset_table_bytes(2 * most_table_rows(bytes));
}

Index PermutedCopy::table_bytes() const {
  return offset_table_bytes(table_rows(rows_) + table_rows(cols_));
}

bool PermutedCopy::try_streaming() {
  const bool any_rows = kernels()->streams_any_rows();
  const Index unit = any_rows ? element_bytes_ : cache_line;
  const Index run_bytes = volume(rows_) * element_bytes_;
  const auto whole = [&](const Axis& axis) { return axis.to % unit == 0; };
  streams_ = run_bytes >= (any_rows ? tuning::streamed_run_bytes : cache_line) &&
             run_bytes % unit == 0 && volume(cols_) * element_bytes_ >= cache_line &&
             kernels()->can_stream(element_bytes_) && whole(batch_) &&
             std::all_of(cols_.begin(), cols_.end(), whole);
  return streams_;
}

void PermutedCopy::write_tables(std::byte* tables) const {
  auto* table = reinterpret_cast<Index*>(tables);
  if (table_rows(rows_) > 0) tabulate(rows_, &Axis::from, table);
  if (table_rows(cols_) > 0) tabulate(cols_, &Axis::to, table + table_rows(rows_));
}

void PermutedCopy::run(const std::byte* tables, std::byte* from, std::byte* to,
                       Lookahead& lookahead, Index count, Index step) const {
  const auto* table = reinterpret_cast<const Index*>(tables);
  // The kernels loop over one batch axis themselves, which matters when matrices are tiny.
  const Axis batch = batch_.extent > 1 ? batch_ : Axis{std::exchange(count, 1), step, step};
  Matrices matrices{rows_of(rows_, &Axis::from, table),
                    rows_of(cols_, &Axis::to, table + table_rows(rows_)),
                    volume(rows_),
                    volume(cols_),
                    element_bytes_,
                    batch.extent,
                    batch.from,
                    batch.to,
                    uncached_};
  const Index turns = volume(loops_);
  for (Index array = 0; array < count; ++array) {
    for (Index turn = 0; turn < turns; ++turn) {
      const Offsets offsets = locate(loops_, turn);
      matrices.from.base = from + array * step + offsets.from;
      matrices.to.base = to + array * step + offsets.to;
      if (streams_ && kernels()->stream_transposed(matrices, lookahead)) continue;
      each_ ? convert(matrices, lookahead) : kernels()->copy_transposed(matrices, lookahead);
    }
  }
}

void PermutedCopy::convert(const Matrices& m, Lookahead& lookahead) const {
  alignas(cache_line) std::byte patch[tuning::patch_bytes];
  const Index bytes = m.element_bytes;
  const Index room = tuning::patch_bytes / bytes;
  const Index height =
      even_part(m.rows, room / std::min(m.cols, ceil_div(tuning::patch_width_bytes, bytes)));
  const Index width = even_part(m.cols, room / height);
  // Where the destination has no gap after a row, or a matrix, one call converts them all.
  const bool rows_join =
      height == m.rows && m.to.offsets == nullptr && m.to.pitch == m.rows * to_bytes_;
  const bool matrices_join = rows_join && width == m.cols && m.to_step == m.cols * m.to.pitch;
  const Index group = std::max<Index>(room / (m.rows * m.cols), 1);
  for (Index matrix = 0; matrix < m.count; matrix += group) {
    const Index count = std::min(group, m.count - matrix);
    for (Index row = 0; row < m.rows; row += height) {
      for (Index col = 0; col < m.cols; col += width) {
        const Index rows = std::min(height, m.rows - row);
        const Index cols = std::min(width, m.cols - col);
        Rows from = m.from.after(row);
        from.base += matrix * m.from_step + col * bytes;
        kernels()->copy_transposed({from,
                                    {patch, rows * bytes},
                                    rows,
                                    cols,
                                    bytes,
                                    count,
                                    m.from_step,
                                    cols * rows * bytes},
                                   lookahead);
        const Index joined = matrices_join ? count * cols : (rows_join ? cols : 1);
        const Axis run{joined * rows * run_elements_, bytes / run_elements_,
                       to_bytes_ / run_elements_};
        for (Index k = 0; k < count; k += matrices_join ? count : 1) {
          for (Index line = 0; line < cols; line += joined) {
            convert_run(each_, patch + (k * cols + line) * rows * bytes,
                        m.to[col + line] + (matrix + k) * m.to_step + row * to_bytes_, run,
                        lookahead);
          }
        }
      }
    }
  }
}

void PermutedCopy::reverse() {
  Axes rows = reversed(std::move(cols_));
  cols_ = reversed(std::move(rows_));
  rows_ = std::move(rows);
  loops_ = reversed(std::move(loops_));
  std::swap(batch_.from, batch_.to);
}

}  // namespace layout::detail::host
