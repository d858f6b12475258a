"""A quantile forest of scikit-learn's extra trees: forest.py LEVELS LEARN TEST ANSWER SEED"""
import sys
import time

import numpy as np
from scipy import sparse
from sklearn.ensemble import ExtraTreesRegressor

BINS = 256


def leaves_of(forest, x):
    """A sparse matrix with a one for each row's leaf in each tree."""
    starts = np.cumsum([0] + [tree.tree_.node_count for tree in forest])
    leaves = np.column_stack([tree.tree_.apply(x) for tree in forest]) + starts[:-1]
    rows = np.arange(0, leaves.size + 1, len(forest))
    return sparse.csr_matrix((np.ones(leaves.size, np.float32), leaves.ravel(), rows), (len(x), starts[-1]))


def quantiles(forest, x, y, x_test, levels):
    """Meinshausen's weights, summed in a histogram as the engine does. That is faster than sorting outcomes."""
    edges = np.quantile(y, np.linspace(0, 1, BINS + 1))
    bins = np.searchsorted(edges[1:-1], y, side="right")
    outcomes = sparse.csr_matrix((np.ones(len(y), np.float32), bins, np.arange(len(y) + 1)), (len(y), BINS))
    reached = leaves_of(forest, x_test)
    reached.data /= np.concatenate([tree.tree_.n_node_samples for tree in forest])[reached.indices] * len(forest)
    weights = (reached @ (outcomes.T.tocsr() @ leaves_of(forest, x)).T.tocsr()).toarray()
    sums = weights.cumsum(axis=1)
    found = np.column_stack([(sums >= level).argmax(axis=1) for level in levels])
    beyond = (np.take_along_axis(sums, found, 1) - levels) / np.take_along_axis(weights, found, 1)
    return edges[found + 1] - beyond * np.diff(edges)[found]


def main(levels, learn_path, test_path, answer_path, seed):
    learn, test = (np.loadtxt(path, delimiter=",") for path in (learn_path, test_path))
    x, x_test = (np.ascontiguousarray(rows[:, 1:], np.float32) for rows in (learn, test))
    y = learn[:, 0].copy()
    forest = ExtraTreesRegressor(100, min_samples_leaf=5, max_features=(x.shape[1] + 1) // 2, random_state=int(seed))

    start = time.process_time()
    forest.fit(x, y)
    fitted = time.process_time()
    answer = quantiles(forest, x, y, x_test, np.array(levels.split(","), float))
    end = time.process_time()
    np.savetxt(answer_path, answer, "%.7f", ",", header=f"{end - start},{fitted - start}", comments="")


main(*sys.argv[1:])
