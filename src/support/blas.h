/* OpenBLAS's own threads only fight ours on matrices as small as a fit has. */
#ifndef SUPPORT_BLAS_H
#define SUPPORT_BLAS_H

/* Sets OpenBLAS to this many threads, and returns how many it had. It does nothing to another
 * library, nor to OpenBLAS's OpenMP variant, where it would change the host's OpenMP setting. */
int blas_swap_threads(int count);

#endif
