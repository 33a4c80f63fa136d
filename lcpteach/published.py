"""The step counts that Burke and Xu report, to set beside the ones that we compute.

J. V. Burke and S. Xu, "The global linear convergence of a non-interior path-following algorithm
for linear complementarity problems", Tables 1 and 2.
"""

TABLE_1_SIZES = (8, 16, 32, 64, 128, 256)
TABLE_1 = {"Murty": [5, 5, 5, 5, 5, 5], "Fathi": [5, 8, 7, 9, 8, 10]}

TABLE_2_SIZES = (50, 100, 150, 200)
# For each example and scaling: (max, mean, min) over ten problems, at each size.
TABLE_2 = {
    "5.3 unscaled": [(12, 10.1, 8), (13, 11.0, 8), (15, 12.1, 10), (16, 12.7, 11)],
    "5.3 scaled": [(9, 7.4, 6), (9, 7.8, 6), (9, 7.9, 7), (10, 8.8, 8)],
    "5.4 unscaled": [(15, 12.1, 10), (16, 13.7, 12), (16, 13.8, 12), (15, 14.6, 14)],
    "5.4 scaled": [(10, 8.6, 7), (11, 9.0, 8), (10, 9.3, 8), (10, 9.1, 8)],
}
