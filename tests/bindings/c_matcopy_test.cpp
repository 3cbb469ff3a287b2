#include "matrices.hpp"

#include <cfenv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace c_tests {
namespace {

template <class T>
std::vector<T> naive(const Call& call, T alpha, const std::vector<T>& a, std::vector<T> b) {
  for (std::size_t i = 0; i < call.rows; ++i) {
    for (std::size_t j = 0; j < call.cols; ++j) {
      const T value = a[call.in_a(i, j)];
      const double imag = call.conjugates() ? -std::imag(value) : std::imag(value);
      b[call.in_b(i, j)] = alpha * number<T>(std::real(value), imag);
    }
  }
  return b;
}

template <class T>
void check(const Call& c, T alpha) {
  SCOPED_TRACE(c.name() + " alpha " + testing::PrintToString(alpha));
  const std::vector<T> a = numbered<T>(c.span() + 64);
  const std::vector<T> blank(a.size(), T(-1));
  const std::vector<T> expected = naive(c, alpha, a, blank);

  std::vector<T> b = blank;
  ASSERT_EQ(
      omatcopy<T>(c.ordering, c.trans, c.rows, c.cols, alpha, a.data(), c.lda, b.data(), c.ldb), 0);
  ASSERT_TRUE(b == expected);

  b = a;
  ASSERT_EQ(imatcopy<T>(c.ordering, c.trans, c.rows, c.cols, alpha, b.data(), c.lda, c.ldb), 0);
  ASSERT_TRUE(with_elements_of(c, b, blank) == expected);
  ASSERT_TRUE(std::equal(b.end() - 64, b.end(), a.end() - 64)) << "It wrote beyond A and B.";
  if (c.lda == c.ldb) {
    ASSERT_TRUE(b == with_elements_of(c, expected, a)) << "It changed the rest of the matrix.";
  }
}

template <class T>
class Matcopy : public testing::Test {};
TYPED_TEST_SUITE(Matcopy, Elements);

TYPED_TEST(Matcopy, SmallMatricesMatchANaiveLoop) {
  using T = TypeParam;
  for (const std::size_t rows : {1, 2, 7, 33}) {
    for (const std::size_t cols : {1, 3, 7, 50}) {
      for (const Call& call : calls(rows, cols)) {
        for (const T alpha : {T(1), T(0), T(2), number<T>(-0.5, 2), number<T>(1, 1)}) {
          ASSERT_NO_FATAL_FAILURE(check(call, alpha));
        }
      }
    }
  }
}

TYPED_TEST(Matcopy, MatricesLargerThanTheWorkspaceMatchANaiveLoop) {
  const std::size_t cols = 5000 / sizeof(TypeParam) + 1;
  const std::vector<Call> all = calls(1009, cols);
  for (std::size_t k = 0; k < all.size(); k += 3) {
    ASSERT_NO_FATAL_FAILURE(check(all[k], number<TypeParam>(2, -1)));
  }
}

template <class T>
void check_beside_signalling_nan(const Call& c) {
  SCOPED_TRACE(c.name());
  const auto nan = std::numeric_limits<decltype(std::real(T()))>::signaling_NaN();
  std::vector<T> blank(c.span());
  std::fill_n(reinterpret_cast<std::decay_t<decltype(nan)>*>(blank.data()),
              blank.size() * (std::is_floating_point_v<T> ? 1 : 2), nan);
  const Call only_a{c.ordering, 'N', c.rows, c.cols, c.lda, c.lda};
  std::vector<T> a = with_elements_of(only_a, numbered<T>(c.span()), blank), b = blank;
  const T alpha = number<T>(2, -1);
  const std::vector<T> zeros(c.span()), expected = naive(c, alpha, a, zeros);

  std::feclearexcept(FE_INVALID);
  ASSERT_EQ(
      omatcopy<T>(c.ordering, c.trans, c.rows, c.cols, alpha, a.data(), c.lda, b.data(), c.ldb), 0);
  ASSERT_EQ(std::fetestexcept(FE_INVALID), 0) << "omatcopy";
  ASSERT_EQ(imatcopy<T>(c.ordering, c.trans, c.rows, c.cols, alpha, a.data(), c.lda, c.ldb), 0);
  ASSERT_EQ(std::fetestexcept(FE_INVALID), 0) << "imatcopy";
  ASSERT_TRUE(with_elements_of(c, a, zeros) == expected &&
              with_elements_of(c, b, zeros) == expected);
}

TYPED_TEST(Matcopy, PaddingIsNeverMultiplied) {
  layout_set_num_threads(1);  // Each thread has its own flags.
  check_beside_signalling_nan<TypeParam>({'R', 'T', 700, 500, 504, 720});
  for (const auto& [rows, cols] : {std::pair(7U, 50U), {131U, 67U}, {521U, 509U}, {40000U, 3U}}) {
    for (const Call& call : calls(rows, cols)) {
      const bool is_cheap = call.span() < 100000 || (call.trans == 't' && call.span() < 1000000);
      if (is_cheap) check_beside_signalling_nan<TypeParam>(call);
    }
  }
  layout_set_num_threads(0);
}

TYPED_TEST(Matcopy, EmptyMatricesNeedNoMemory) {
  EXPECT_EQ(imatcopy<TypeParam>('R', 'T', 0, 5, 2, nullptr, 5, 0), 0);
  EXPECT_EQ(imatcopy<TypeParam>('R', 'T', 5, 0, 2, nullptr, 0, 0), 0);
  EXPECT_EQ(omatcopy<TypeParam>('C', 'N', 5, 0, 2, nullptr, 5, nullptr, 5), 0);
}

TEST(MatcopyValues, AlphaOneKeepsEveryBit) {
  constexpr std::uint64_t signalling_nan = 0x7ff0000000000001;
  const std::vector<std::uint64_t> bits(6, signalling_nan);
  std::vector<double> a(6);
  std::memcpy(a.data(), bits.data(), 48);
  ASSERT_EQ(layout_dimatcopy('R', 'C', 2, 3, 1, a.data(), 3, 2), 0);
  std::vector<std::uint64_t> after(6);
  std::memcpy(after.data(), a.data(), 48);
  EXPECT_EQ(after, bits);
}

TEST(MatcopyValues, AlphaZeroClearsNan) {
  std::vector<float> a(35, NAN);
  ASSERT_EQ(layout_simatcopy('R', 'T', 5, 7, 0, a.data(), 7, 5), 0);
  EXPECT_EQ(a, std::vector<float>(35, 0));
}

TEST(MatcopyValues, ARealAlphaKeepsInfinityToItsOwnPart) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  using Values = std::vector<std::complex<double>>;
  Values a(35, {infinity, 3});
  ASSERT_EQ(layout_zimatcopy('R', 'C', 5, 7, 2, a.data(), 7, 5), 0);
  EXPECT_EQ(a, Values(35, {infinity, -6}));
}

TYPED_TEST(Matcopy, ValuesOfAlphaThatAreNotNumbersSpread) {
  using T = TypeParam;
  for (const T alpha : {number<T>(NAN, 0), number<T>(NAN, NAN)}) {
    std::vector<T> a = numbered<T>(35);
    ASSERT_EQ(imatcopy<T>('R', 'T', 5, 7, alpha, a.data(), 7, 5), 0);
    for (const T value : a) ASSERT_TRUE(std::isnan(std::real(value))) << alpha;
  }
}

TEST(MatcopyValues, AnImaginaryPartOfNanIsNotZero) {
  std::vector<std::complex<double>> a(35, {1, 2});
  ASSERT_EQ(layout_zimatcopy('R', 'T', 5, 7, {1, NAN}, a.data(), 7, 5), 0);
  for (const auto value : a) ASSERT_TRUE(std::isnan(value.real()) && std::isnan(value.imag()));
}

TEST(MatcopyValues, LoadingTheLibraryKeepsSubnormalNumbers) {
  const volatile double least = std::numeric_limits<double>::denorm_min();
  double a[] = {least + least, 4};
  ASSERT_EQ(layout_dimatcopy('R', 'N', 1, 2, 0.5, a, 2, 2), 0);
  std::uint64_t bits = 0;
  std::memcpy(&bits, a, sizeof bits);
  EXPECT_EQ(bits, 1U);
}

TEST(MatcopyValues, BlocksOfOneMatrixMayInterleave) {
  std::vector<double> a{1, 2, 0, 0, 3, 4, 0, 0};
  ASSERT_EQ(layout_domatcopy('R', 'T', 2, 2, 1, a.data(), 4, a.data() + 2, 4), 0);
  EXPECT_EQ(a, (std::vector<double>{1, 2, 1, 3, 3, 4, 2, 4}));
}

TEST(MatcopyErrors, NameTheCauseAndChangeNothing) {
  const std::vector<double> before = numbered<double>(24);
  std::vector<double> data = before;
  double* a = data.data();
  const auto expect = [&](int status, const std::string& words) {
    EXPECT_EQ(status, LAYOUT_INVALID_ARGUMENT) << words;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, layout_last_error());
    EXPECT_EQ(data, before) << words;
  };
  expect(layout_dimatcopy('X', 'T', 2, 3, 2, a, 3, 2), "layout_dimatcopy: ordering is 'X'");
  expect(layout_dimatcopy('R', 0, 2, 3, 2, a, 3, 2), "trans is 0");
  expect(layout_dimatcopy('R', 'T', 2, 3, 2, a, 2, 2), "lda is 2");
  expect(layout_dimatcopy('C', 'T', 2, 3, 2, a, 2, 2), "ldb is 2");
  expect(layout_dimatcopy('R', 'N', 2, 3, 2, a, 3, 2), "ldb is 2");
  expect(layout_dimatcopy('R', 'T', 2, 3, 2, nullptr, 3, 3), "null");
  expect(layout_dimatcopy('R', 'N', SIZE_MAX, 3, 2, a, 3, 3), "larger than any memory");
  expect(layout_dimatcopy('R', 'N', 2, 3, 2, a, SIZE_MAX, 3), "larger than any memory");
  expect(layout_domatcopy('R', 'T', 2, 3, 2, a, 3, a + 5, 2), "layout_domatcopy: the source and");
  expect(layout_domatcopy('R', 'T', 2, 3, 2, nullptr, 3, a, 2), "null");
}

}  // namespace
}  // namespace c_tests
