"""Zhu's network in PyTorch, and the loop that trains it."""

import copy
import time
from collections.abc import Callable
from typing import Any

import torch
from torch import nn

BATCH = 512
Data = tuple[Any, Any]


class Tower(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.convolutions = nn.Sequential(
            *(layer for inputs in (6, 16, 16) for layer in (nn.Conv1d(inputs, 16, 4), nn.ReLU()))
        )
        self.lstm = nn.LSTM(16, 32, num_layers=2, batch_first=True)

    def forward(self, windows: Any) -> Any:
        return self.lstm(self.convolutions(windows.transpose(1, 2)).transpose(1, 2))[0][:, -1]


class Network(nn.Module):
    """From (batch, sensors, samples, 6)."""

    def __init__(self, sensors: int, outputs: int) -> None:
        super().__init__()
        self.towers = nn.ModuleList(Tower() for _ in range(sensors))
        hidden = (layer for size in ((32 * sensors, 64), (64, 32), (32, 32)) for layer in (nn.Linear(*size), nn.ReLU()))
        self.head = nn.Sequential(*hidden, nn.Linear(32, outputs))

    def forward(self, windows: Any) -> Any:
        return self.head(torch.cat([tower(windows[:, index]) for index, tower in enumerate(self.towers)], dim=1))


def tensors(windows: Any, targets: Any) -> Data:
    return torch.as_tensor(windows, dtype=torch.float32), torch.as_tensor(targets, dtype=torch.float32)


def train(
    outputs: int, loss: Callable[[Any, Any, Any], Any], training: Data, validation: Data, epochs: int, peak_rate: float
) -> Network:
    """Adam, with the rate rising to its peak and falling to nothing. Keeps the epoch that validates best.

    Seeded and on one thread, so that the same machine gives the same weights.
    """
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    network, started = Network(training[0].shape[1], outputs), time.perf_counter()
    optimiser = torch.optim.Adam(network.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, peak_rate, total_steps=epochs * -(-len(training[0]) // BATCH), pct_start=0.1
    )
    least, best = float("inf"), network
    for epoch in range(epochs):
        for batch in torch.randperm(len(training[0])).split(BATCH):
            optimiser.zero_grad()
            loss(network(training[0][batch]), training[1][batch], training[0][batch]).backward()
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
            schedule.step()
        with torch.no_grad():
            score = float(loss(network(validation[0]), validation[1], validation[0]))
        if score < least:
            least, best = score, copy.deepcopy(network)
        print(
            f"epoch {epoch + 1} of {epochs}: validation loss {score:.4f}, {time.perf_counter() - started:.0f} s",
            flush=True,
        )
    return best
