/* Transposes and axis permutations of arrays in host memory, for C.
 *
 * Nothing needs to be started or stopped. Every function may be called from several threads at
 * once, and in a forked child. One that returns a status gives LAYOUT_SUCCESS, or another code
 * with the data unchanged. An empty array is left alone, and its pointer may be null. */
#ifndef LAYOUT_LAYOUT_H
#define LAYOUT_LAYOUT_H

#include <layout/version.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum layout_status {
  LAYOUT_SUCCESS = 0,
  LAYOUT_INVALID_ARGUMENT = 1,
  LAYOUT_OUT_OF_MEMORY = 2,
  LAYOUT_INTERNAL_ERROR = 3
};

/* The cause and remedy of the calling thread's last failure, or "" if it has had none. */
const char* layout_last_error(void);

/* Sets the number of threads for the whole process. 0 restores the default: OMP_NUM_THREADS, or
 * else the number of cores that the process may run on. */
int layout_set_num_threads(int count);
int layout_get_num_threads(void);

/* Axis k of the result is axis axes[k] of the source. Both are row-major without gaps, and
 * `extents` are the source's. Negative axes count from the end. Null `axes` reverses them all. */
int layout_permute_inplace(void* data, size_t element_bytes, int rank, const size_t* extents,
                           const int* axes);
int layout_permute_copy(void* dst, const void* src, size_t element_bytes, int rank,
                        const size_t* extents, const int* axes);

/* Copies between two arrays of the same extents and any strides, which count bytes and may be
 * negative. The pointers are to the elements at index 0. Gaps are not touched. */
int layout_strided_copy(void* dst, const void* src, size_t element_bytes, int rank,
                        const size_t* extents, const ptrdiff_t* dst_strides,
                        const ptrdiff_t* src_strides);

/* To pass complex numbers of your own type, such as `double _Complex`, `std::complex<double>` or
 * MKL_Complex16, define these macros as that type before including this header. */
#ifndef LAYOUT_COMPLEX8
#define LAYOUT_COMPLEX8 struct layout_complex8
#endif
#ifndef LAYOUT_COMPLEX16
#define LAYOUT_COMPLEX16 struct layout_complex16
#endif
/* NOLINTNEXTLINE(modernize-use-using) */
typedef struct layout_complex8 {
  float real, imag;
} layout_complex8;
/* NOLINTNEXTLINE(modernize-use-using) */
typedef struct layout_complex16 {
  double real, imag;
} layout_complex16;

/* B = alpha * op(A), with the arguments of MKL's functions of the same names.
 *
 * ordering    'R' for row-major, 'C' for column-major.
 * trans       'N': op(A) is A. 'T': its transpose. 'C': its conjugate transpose. 'R': its
 *             conjugate. Letters may be in either case.
 * rows, cols  The extents of A.
 * lda, ldb    The distance in elements from one row (for 'C', column) to the next, in A and in B.
 *
 * In place, `ab` must reach the last element of both A and B. If lda equals ldb, nothing but their
 * elements is touched. Otherwise the padding up to that last element may be overwritten. */
int layout_simatcopy(char ordering, char trans, size_t rows, size_t cols, float alpha, float* ab,
                     size_t lda, size_t ldb);
int layout_dimatcopy(char ordering, char trans, size_t rows, size_t cols, double alpha, double* ab,
                     size_t lda, size_t ldb);
int layout_cimatcopy(char ordering, char trans, size_t rows, size_t cols, LAYOUT_COMPLEX8 alpha,
                     LAYOUT_COMPLEX8* ab, size_t lda, size_t ldb);
int layout_zimatcopy(char ordering, char trans, size_t rows, size_t cols, LAYOUT_COMPLEX16 alpha,
                     LAYOUT_COMPLEX16* ab, size_t lda, size_t ldb);

/* The same into another array. A and B must share no element. Padding is not touched. */
int layout_somatcopy(char ordering, char trans, size_t rows, size_t cols, float alpha,
                     const float* a, size_t lda, float* b, size_t ldb);
int layout_domatcopy(char ordering, char trans, size_t rows, size_t cols, double alpha,
                     const double* a, size_t lda, double* b, size_t ldb);
int layout_comatcopy(char ordering, char trans, size_t rows, size_t cols, LAYOUT_COMPLEX8 alpha,
                     const LAYOUT_COMPLEX8* a, size_t lda, LAYOUT_COMPLEX8* b, size_t ldb);
int layout_zomatcopy(char ordering, char trans, size_t rows, size_t cols, LAYOUT_COMPLEX16 alpha,
                     const LAYOUT_COMPLEX16* a, size_t lda, LAYOUT_COMPLEX16* b, size_t ldb);

#ifdef __cplusplus
}
#endif

#endif
