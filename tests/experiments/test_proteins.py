import gzip
import shutil
from functools import cache

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

import scotm
from baselines.interface import Solution
from experiments import ROOT, records, render, worker
from experiments.composition import composed
from experiments.config import ConfigError, resolve
from experiments.harness import provenance, studies
from experiments.proteins import (
    PAIRS,
    Labelling,
    Settings,
    alignment,
    arithmetic,
    ceiling,
    costs,
    figures,
    formats,
    ontology,
    run,
    stand_in,
    tables,
)
from experiments.records import DataUsed, Outcome, Record


@cache
def config(*overrides):
    return resolve(composed("experiment=proteins", "method=scotm_certified", *overrides))


def instance(*overrides, seed=0, folder=None):
    return run.load(Settings(**config(*overrides).experiment), seed, folder)


def test_a_label_is_five_is_a_steps_from_a_root_by_the_shortest_way(tmp_path):
    # A chain from 0 to 7, and 8 below 4 and 0; 9 is a part of 6; 10 is obsolete; 99 is a retired number of 7.
    terms = [f"GO:{k:07}\tx\t{int(k == 10)}\t{'GO:0000099' * (k == 7)}\tname" for k in range(11)]
    edges = [(k + 1, "is_a", k) for k in range(7)] + [
        (8, "is_a", 4),
        (8, "is_a", 0),
        (9, "part_of", 6),
        (10, "is_a", 6),
    ]
    for name, lines in {
        "terms": ["id\tnamespace\tobsolete\talt_ids\tname", *terms],
        "edges": ["child\trelation\tparent", *("GO:{:07}\t{}\tGO:{:07}".format(*edge) for edge in edges)],
    }.items():
        (tmp_path / f"{name}.tsv.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    labelled = {term for term in [*range(12), 99] if ontology.labels_of([term], tmp_path)}
    assert labelled == {5, 6, 7, 99}
    assert ontology.labels_of([99, 3, 12345], tmp_path) == {5}
    # Without part_of, 9 is a root of its own.
    assert ontology.labels_of([9], tmp_path, Labelling(5, part_of=True)) == {5}
    assert ontology.labels_of([7, 8], tmp_path, Labelling(4, part_of=False)) == {4}
    assert Settings(**config("experiment.root_level=1").experiment).labelling == (4, False)


def test_files_may_have_a_header_crlf_spaces_and_repeats(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"\xef\xbb\xbfINTERACTOR_A\tINTERACTOR_B\r\na\tb\r\nb a\r\n\r\nc\tc\r\n")
    assert sorted(formats.read_network(path).edges) == [("a", "b"), ("c", "c")]
    path.write_bytes(b"a\tx\t74.5\r\na x 50\r\nb\tx\t44")
    assert formats.read_scores(path) == {("a", "x"): 74.5, ("b", "x"): 44}
    path.write_bytes(b"a 5634 16021\nb\na 7")
    assert formats.read_annotations(path) == {"a": {5634, 16021, 7}, "b": set()}


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (formats.read_network, "a b\na b c", "line 2: 2 fields"),
        (formats.read_scores, "a b high", "line 1: 'high' is not a positive score"),
        (formats.read_scores, "a b -1", "not a positive score"),
        (formats.read_annotations, "a GO:1", "line 1: Gene Ontology numbers"),
    ],
)
def test_a_bad_line_is_named(tmp_path, reader, text, message):
    (tmp_path / "file").write_text(text)
    with pytest.raises(ValueError, match=message):
        reader(tmp_path / "file")


def test_true_pairs_are_those_whose_labels_meet():
    rng = np.random.default_rng(0)
    rows, cols = ([frozenset(rng.choice(900, rng.integers(25))) for _ in range(size)] for size in (30, 20))
    rows[0] = cols[0] = frozenset(range(256))  # as many shared labels as overflow a byte
    truth = alignment.true_pairs(rows, cols)
    assert truth.dtype == bool
    assert truth.toarray().tolist() == [[bool(x & y) for y in cols] for x in rows]


# Rows, columns, true pairs, scored pairs, and scored pairs that are true, from a separate count.
REAL = {
    "CE-SC": [6844, 5637, 1_982_053, 36_069, 22_941],
    "CE-DM": [10586, 10973, 3_550_239, 128_527, 66_920],
    "HS-MM": [10791, 744, 2_291_670, 55_185, 28_634],
    "HS-SC": [14037, 5654, 4_352_496, 68_576, 28_619],
}
EDGES = {
    "isobase": {"CE": 4884, "DM": 25054, "HS": 55168, "MM": 592, "SC": 82932},
    "hint": {"HS": 47427, "MM": 1229},
}


@pytest.mark.parametrize("pair", REAL)
def test_the_real_files_give_the_known_counts(mirror, pair):
    if not mirror:
        pytest.skip("needs SCOTM_DATA_MIRROR")
    dataset = PAIRS[pair].dataset
    counts = alignment.census(mirror / dataset, pair)
    assert [counts[f"all_{key}"] for key in ("rows", "cols", "true", "scored", "scored_true")] == REAL[pair]
    assert {name: counts[f"{name}_edges"] for name in EDGES[dataset]} == EDGES[dataset]


def test_a_sample_shuffles_every_matrix_alike():
    names = np.arange(1.0, 41)
    both = csr_array(np.outer(names, names))
    marked = csr_array(100 * names[:, None] + names)
    whole = alignment.Alignment(alignment.Networks(both, both, marked), marked)
    (row_graph, col_graph, similarity), truth = alignment.sample(whole, 0.5, np.random.default_rng(0))
    rows, cols = similarity.toarray()[:, 0] // 100, similarity.toarray()[0] % 100
    assert len(set(rows)) == len(set(cols)) == 20
    assert list(rows) != sorted(rows) and list(cols) != sorted(cols)
    assert np.array_equal(row_graph.toarray(), np.outer(rows, rows))
    assert np.array_equal(col_graph.toarray(), np.outer(cols, cols))
    assert np.array_equal(truth.toarray(), similarity.toarray())


@pytest.mark.parametrize("cost", ["sequence", "ordered", "spread", "degree"])
def test_no_cost_sees_the_annotations(tmp_path, cost):
    shutil.copytree(stand_in.folder("hint"), tmp_path, dirs_exist_ok=True)
    (tmp_path / "mouse.annos").write_text("")
    overrides = ("experiment.pair=HS-MM", f"experiment.cost={cost}")
    usual, blind = instance(*overrides), instance(*overrides, folder=tmp_path)
    assert usual.truth.nnz > 0 == blind.truth.nnz
    assert np.array_equal(usual.problem.cost, blind.problem.cost)
    assert (usual.problem.cost.min(), usual.problem.cost.max()) == pytest.approx((0, 1), abs=costs.TIE_BREAK)


def test_spreading_follows_its_formula():
    networks = instance("experiment.share=0.1").problem.networks
    walks = []
    for graph in (networks.row_graph.toarray(), networks.col_graph.toarray()):
        graph += np.diag(graph.sum(1) == 0)
        walks.append(np.linalg.matrix_power((np.eye(len(graph)) + graph / graph.sum(1)[:, None]) / 2, 2))
    spread = walks[0] @ networks.similarity.toarray() @ walks[1].T
    assert np.count_nonzero(spread) > networks.similarity.nnz
    np.testing.assert_allclose(costs.spread(networks, 2, 0.5), 1 - np.sqrt(spread / spread.max()), atol=1e-12)


def test_ordered_costs_break_only_ties_and_prefer_like_places():
    no_edges = csr_array((3, 3))
    networks = alignment.Networks(no_edges, no_edges, csr_array(([8.0, 2.0], ([0, 1], [0, 2])), shape=(3, 3)))
    # By their sums of scores the rows are in the order 2, 1, 0, and the columns in the order 1, 2, 0.
    apart = np.array([[0, 4, 1], [1, 1, 0], [4, 0, 1]]) / 9
    np.testing.assert_allclose(costs.ordered(networks), costs.sequence(networks) + costs.TIE_BREAK * apart)


def test_degree_costs_by_hand():
    star = csr_array(np.array([[0.0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]))
    edge_and_loner = csr_array(np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, 0]]))
    scores = csr_array(([50.0, 900.0], ([0, 1], [0, 2])), shape=(4, 3))
    expected = np.array([[2, 1, 0], [0.5, 0.5, 1], [0.5, 0.5, 0], [0.5, 0.5, 0]])
    found = costs.degree(alignment.Networks(star, edge_and_loner, scores))
    np.testing.assert_allclose(found, 1 - expected / 2)


@pytest.mark.parametrize("budget", [1, 2, 4, 10**12])
def test_the_ceiling_is_the_linear_programmes_optimum(budget):
    rng = np.random.default_rng(budget)
    truth = rng.random((9, 12)) < np.outer(rng.random(9), rng.random(12))
    sums = np.r_[np.kron(np.eye(9), np.ones(12)), np.kron(np.ones(9), np.eye(12))]
    best = linprog(-1.0 * truth.ravel(), sums, np.full(21, budget), bounds=(0, 1))
    assert ceiling.most_true_pairs(csr_array(truth), budget) == round(-best.fun)


def test_table9_finds_the_budget_that_each_of_the_papers_columns_fits():
    runs = records.read(*ROOT.glob("results/published/runs/table09/*.jsonl.gz"))
    for record in runs:
        record.details["true_ceiling"] = record.details["true"] // 2
    counts = tables.table09_protein_budget(runs).panels[1]
    rows = {row[1].fields["metric"]: [cell.fields["mean"] for cell in row[1:]] for row in counts.rows}
    assert rows["nearest_budget"] == [32, 128, 64, 256, 512, 1024]
    assert rows["full_ratio"][0] == pytest.approx(5637 * 32 / 1_982_053)
    assert max(map(abs, rows["ratio_excess"])) < 2
    assert rows["share_of_ceiling"][-1] == pytest.approx(2 * 69.5)


def test_figure6_draws_a_run_that_two_tables_hold_once():
    runs = records.read(*ROOT.glob("results/published/runs/table09/*certified*.jsonl.gz"))
    timed = runs[4].config.model_copy(update={"timed": True, "time_limit": 1.0})
    figure = figures.figure6_precision_recall([*runs, runs[4].model_copy(update={"config": timed})])
    assert [len(line.get_xdata()) for line in figure.axes[0].lines] == [6, 6, 6]


def test_recall_precision_and_f1_count_the_pairs():
    made, trial = instance(), worker.Trial(config())
    truth = made.truth.toarray()
    plan = np.zeros(truth.shape)
    plan.flat[np.flatnonzero(truth)[:30]] = plan.flat[np.flatnonzero(~truth)[:90]] = 1
    trial.solve = lambda problem: Solution(csr_array(plan), "matching")
    metrics = run.run(made, trial).metrics
    recall = 3000 / truth.sum()
    assert (metrics["found"], metrics["precision"]) == (30, 25)
    assert metrics["recall"] == pytest.approx(recall)
    assert metrics["f1"] == pytest.approx(2 / (1 / recall + 1 / 25))
    assert metrics["base_rate"] == pytest.approx(100 * truth.mean())
    plan[:] = 0
    assert run.run(made, trial).metrics["precision"] is None


def test_the_arithmetic_agrees_with_random_draws_and_bounds_an_oracle():
    made = instance("experiment.budget=128")
    truth, scored = made.truth.toarray(), made.problem.networks.similarity.toarray() > 0
    places, rng = arithmetic.full_budgets(made.facts), np.random.default_rng(0)
    drawn = [rng.choice(truth[~scored], places - scored.sum(), replace=False).sum() for _ in range(400)]
    f1 = 200 * (np.mean(drawn) + truth[scored].sum()) / (places + truth.sum())
    assert arithmetic.f1_at_random(made.facts) == pytest.approx(f1, rel=0.02)
    assert arithmetic.rate_needed(made.facts, f1) == pytest.approx(truth[~scored].mean(), rel=0.05)
    budgets = {"row_budget": made.problem.row_budget, "col_budget": made.problem.col_budget}
    oracle = scotm.exact_matching(1.0 - truth, **budgets).pairs
    assert len(oracle) == places
    best = 200 * truth[tuple(oracle.T)].sum() / (places + truth.sum())
    assert best <= arithmetic.f1_ceiling(made.facts) < 1.1 * best


def test_a_sample_keeps_a_budget_that_admits_a_plan():
    made = instance("experiment.pair=HS-MM", "experiment.budget=32").problem
    assert scotm.nonempty_conditions(made.a, made.b, row_budget=made.row_budget, col_budget=made.col_budget)
    assert instance("experiment.share=0.125").facts["scaled_budget"] == 64


def test_the_pair_decides_the_data_set():
    assert config("experiment.pair=HS-MM").experiment["dataset"] == "hint"
    with pytest.raises(ConfigError, match="CE-SC is in the data set isobase"):
        config("+experiment.dataset=hint")
    with pytest.raises(ConfigError, match=r"experiment\.pair: .*'HS-SC'"):
        config("experiment.pair=CE-MM")


def stored(study, **changes):
    """A study's records in the smoke preset, all with the outcome of one run on their pair."""
    outcomes, made = {}, []
    for planned in studies.batches(study, "smoke", "generated")["all"]:
        pair = planned.experiment["pair"]
        if pair not in outcomes:
            outcomes[pair] = run.run(instance(f"experiment.pair={pair}"), worker.Trial(config()))
        data = DataUsed(name=planned.experiment["dataset"], origin=changes.get("origin", "real"))
        failed = planned.method["name"] == changes.get("late")
        outcome = Outcome(status="timeout") if failed else outcomes[pair].model_copy(update={"seconds": 1.5})
        facts = {"versions": provenance.versions(planned), "machine": {}}
        made.append(Record(**dict(outcome), config=planned, seed=0, data=data, **facts))
    return made


def test_the_tables_show_a_time_out_the_substitute_and_the_sample():
    runs = stored("table07", late="q_dot")
    table = tables.table07_protein_matching(runs + stored("proteins_spread"))
    titles = [panel.title for panel in table.panels[:3]]
    assert ["SUBSTITUTE" in title for title in titles] == [False, False, True]
    assert all("SAMPLE" in title for title in titles)
    rows = {row[0]: row[1:] for row in table.panels[0].rows}
    assert [cell.text for cell in rows["q-DOT"][:2]] == ["time-out [100.0]", "time-out [5.3]"]
    assert rows["SCOTM"][2].text == f"{runs[0].metrics['f1']:.2f} [36.8]"
    assert rows["Certified, spread costs (extension)"][2].fields["paper"] is None
    (limits,) = (note for note in table.notes if "a time limit" in note)
    assert "have a time limit of 60 s." in limits and "'SCOTM' has a time limit of 3600 s." in limits
    assert "time-out [287.7]" in render.as_markdown(tables.table08_protein_runtime(runs))
    isobase, hint, _ = tables.table06_networks(runs).panels
    assert isobase.rows[1][1].fields["paper"] == "4884" and hint.rows[1][1].fields["paper"] is None


def test_a_stand_in_is_named_in_every_panel_that_holds_its_numbers():
    runs = stored("table07", origin="generated stand-in") + stored(
        "proteins_spread", origin="generated stand-in"
    )
    for table in (tables.table06_networks(runs), tables.table07_protein_matching(runs)):
        for panel in table.panels:
            assert "GENERATED STAND-IN" in f"{panel.title} {panel.header} {panel.rows[0][0]}"


def test_the_spread_settings_are_those_that_won_on_the_tuning_pair():
    tried = records.read(*ROOT.glob("results/published/runs/proteins_tuning/*.jsonl.gz"))
    best = max(tried, key=lambda record: record.metrics["f1"]).config.experiment
    assert (best["pair"], best["share"]) == ("HS-SC", 1)
    assert all(config().experiment[key] == best[key] for key in ("spread_steps", "spread_power"))
