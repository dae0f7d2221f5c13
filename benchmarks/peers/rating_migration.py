"""transitionMatrix's Aalen-Johansen estimate of migration from the first date to the last."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from transitionMatrix.estimators.aalen_johansen_estimator import AalenJohansenEstimator
from transitionMatrix.statespaces.statespace import StateSpace

from benchmarks.peers.exchange import respond


def prepare(
    issuers: np.ndarray, times: np.ndarray, ratings: np.ndarray
) -> Callable[[], np.ndarray]:
    opening = np.diff(issuers, prepend=-1) != 0
    previous = np.where(opening, ratings, np.roll(ratings, 1))
    frame = pd.DataFrame({"ID": issuers, "Time": times, "From": previous, "To": ratings})
    frame = frame.sort_values(["Time", "ID"], kind="stable")
    # It fails on a transition at the last time, and passes over those at the one before, so two
    # later rows repeat a rating.
    last = frame.iloc[[-1, -1]]
    frame = pd.concat([frame, last.assign(Time=last["Time"] + [0.001, 0.002], From=last["To"])])
    states = StateSpace([(str(place), str(place)) for place in range(ratings.max() + 1)])
    return lambda: AalenJohansenEstimator(states=states).fit(frame)[0][:, :, -1]


if __name__ == "__main__":
    respond(prepare)
