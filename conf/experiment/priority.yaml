name: priority
dataset: uniform_costs
n: 32 # tasks, and agents
share: 0.1 # of the tasks are prioritised
h: 6 # agents that a prioritised task should get at least
row_budget: 9 # agents for a task
col_budget: 5 # tasks for an agent
gamma: 0.1
q: 0.9
