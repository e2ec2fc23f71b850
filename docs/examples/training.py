"""Training in PyTorch: a network learns to draw rings and spirals, with the plan as its loss's gradient.

Each step compares a batch of drawn point sets with generated targets, whose points are in no order.
`solve_batch` finds a plan for each. With the plans held constant, `<cost, plan>` has the gradient of the
optimal objective, provided that gamma is a fixed number. This example needs PyTorch, which SCOTM does not.
"""

import numpy as np
import torch
from matplotlib.figure import Figure

import scotm

POINTS, BATCH = 32, 32


def targets(twist: torch.Tensor) -> torch.Tensor:
    """For each twist in [0, 1], random points on a curve that goes from a ring to a spiral."""
    along = (torch.rand(len(twist), POINTS).argsort() + torch.rand(len(twist), POINTS)) / POINTS
    angle, radius = 2 * torch.pi * along * (1 + twist / 2), 0.5 - 0.4 * twist * along
    return torch.stack([radius * angle.cos(), radius * angle.sin()], dim=2)


def transport_loss(x: torch.Tensor, y: torch.Tensor) -> torch.Tensor:
    costs = (x[:, :, None] - y[:, None]).square().sum(dim=3)
    results = scotm.solve_batch(costs.detach().cpu().numpy(), row_budget=3, col_budget=3, gamma=0.01)
    plans = torch.as_tensor(np.stack([result.plan.toarray() for result in results])).to(costs)
    return (costs * plans).sum(dim=(1, 2)).mean()


def main(steps: int = 200) -> Figure:
    torch.manual_seed(0)
    layers = [torch.nn.Linear(1, 64), torch.nn.Tanh(), torch.nn.Linear(64, 2 * POINTS)]
    network = torch.nn.Sequential(*layers, torch.nn.Unflatten(1, (POINTS, 2)))
    optimiser, losses = torch.optim.Adam(network.parameters(), lr=3e-3), []
    for _ in range(steps):
        twist = torch.rand(BATCH, 1)
        loss = transport_loss(network(twist), targets(twist))
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        losses.append(loss.item())

    figure = Figure(figsize=(10, 3.4), layout="constrained")
    curve, *panels = figure.subplots(1, 3)
    curve.semilogy(losses)
    curve.set(xlabel="step", ylabel="mean transport cost")
    shown = torch.tensor([[0.1], [0.9]])
    for ax, twist, target, drawn in zip(panels, shown, targets(shown), network(shown).detach(), strict=True):
        ax.scatter(*target.T, color="lightgrey", label="target (generated)")
        ax.scatter(*drawn.T, marker="+", label="drawn")
        ax.set(title=f"twist {twist.item():.1f}", aspect="equal")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower right", ncols=2)
    return figure


if __name__ == "__main__":
    main().savefig("training.png")
    print("wrote training.png")
