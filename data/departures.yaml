# Departures from the paper, for the report and for docs/departures.md. `detail` is a page of docs/.
format: 1

topics:
  The algorithm:
    - paper: Algorithm 1 starts from a feasible plan, and has a rule that can restart it from there.
      here: >-
        At the paper's default settings that rule applies on most of our problems, and the run then ends near its start. Our
        results called SCOTM therefore leave the rule out, and start from the product of the weights. We also run the
        algorithm as printed.
      detail: penalty.md#the-working-form
    - paper: The algorithm runs until its plan is within 1e-4 of its three copies.
      here: We stop there too, or earlier if that distance has stopped falling. The tables mark a run that stops early.
      detail: penalty.md#the-working-form
    - paper: >-
        The matching is the plan's non-zero entries. The paper does not say what to do if the last plan breaks a budget.
      here: >-
        We take the pairs that the copies V and W have in common, which keep both budgets. We also show the result of adding
        our own rounding, and of that rounding alone.
      detail: penalty.md#the-pairs
    - paper: The paper gives no details of its Armijo line search, and tests the length of a step before that step is taken.
      here: >-
        We test the projected point, on step sizes that halve from 1 / (3 sigma). We test a step's length after taking it.
      detail: penalty.md#what-both-forms-do
    - paper: The paper has one solver.
      here: >-
        We add a certified solver for the same problem. We use it to test the optimisation problem, and never the paper's
        algorithm or its speed.
      detail: method.md
  Baselines and times:
    - paper: KMB, LBF, structured transport, PrimAlign and NetCoffee2 are the published methods of those names.
      here: We rebuilt them from descriptions, so a comparison with them can show only a trend.
      detail: baselines.md
    - paper: The paper gives no threshold below which an entry of a plan counts as zero.
      here: In a baseline's plan, we count an entry as zero if it is at most 1e-8 of a point's mass.
      detail: baselines.md#transport
    - paper: The times are from the authors' Python code, on a server with 56 cores.
      here: >-
        The times in our tables are from compiled code, on the machine that each run records. To judge the claims on speed
        against KMB, we also write both methods in plain NumPy. We compare only the order and the ratios of times.
      detail: readings.md#speed
  Point clouds:
    - paper: The costs are squared distances, and the paper reports one value for each setting.
      here: >-
        We run the costs both unscaled and divided by the largest, and judge the claims on the latter. Our values are means
        over several random pairs of clouds.
      detail: clouds.md#readings-of-the-paper
  Course allocation:
    - paper: The data is a survey of Harvard students.
      here: >-
        We could not obtain that survey. We generate rankings that are fitted to the paper's values for KMB, and show a real
        survey from UMass beside them.
      detail: courses.md#data
    - paper: The paper gives no weights, and its measure top-k can be understood in two ways.
      here: >-
        We use equal weights, and take top-k to be the share of students who get at least one of their k favourite courses.
      detail: courses.md#readings-of-the-paper
  Protein networks:
    - paper: The data is the BEAMS archive, and all of a species' proteins take part.
      here: >-
        We take worm, fly and yeast from IsoBase, on which BEAMS is built, and use the proteins that have an interaction or a
        similarity score. For human against mouse we have only a substitute, which decides no claim.
      detail: proteins.md
    - paper: A pair is true if its proteins share an annotation at level five of the Gene Ontology.
      here: >-
        Levels can be counted in several ways. We take the one under which the share of true pairs is nearest to the paper's.
      detail: proteins.md
    - paper: The costs come from sequence similarity. The paper does not say what a pair without a similarity score costs.
      here: >-
        All such pairs cost the same. In an extension, which the tables label as ours, we spread the scores to neighbouring
        proteins.
      detail: proteins.md
    - paper: The paper does not say which code solves sparsity-constrained transport.
      here: >-
        We use the optimiser of the POT library. We evaluate its objective with our own code, since POT's takes seconds for
        each evaluation at this size.
      detail: baselines.md#sparsity-constrained
  Object recognition:
    - paper: The paper does not say how skeletons are extracted, sampled or scaled.
      here: >-
        These steps are ours, and are the same for all methods. We chose the number of points so that plain transport comes
        near its reported rates, and the other settings on the stored images alone.
      detail: coil20.md#from-an-image-to-points
    - paper: The paper does not say when points are removed, or from which image.
      here: We remove them only from the image that is to be recognised, after aligning it.
      detail: coil20.md#from-an-image-to-points
    - paper: Algorithm 1 compares every image with all of the stored images.
      here: >-
        We skip a stored image if a lower bound rules it out. Table 10 uses every image, for SCOTM and for our certified
        solver. Table 11 uses a sample of the images, and a smaller one for SCOTM. The algorithm as printed also gets only a
        small sample.
      detail: coil20.md
    - paper: Each method ranks the stored images by its optimised objective.
      here: >-
        Sparsity-constrained transport ranks them by its semi-dual value, since its plans can miss the required row and column
        sums.
      detail: coil20.md#what-ranks-the-views
  Prioritised tasks:
    - paper: A tenth of the tasks have priority. The paper gives no gamma and no q.
      here: >-
        We round that tenth to a whole number of tasks, and use gamma = 0.1 and q = 0.9. We add an exact matching that must
        give each prioritised task a least number of agents.
      detail: priority.md#readings-of-the-paper
