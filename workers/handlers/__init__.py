"""One module per model, which turns a request into engine calls and their answer into a result.

Each module defines:

    calibrate(request, inputs, context) -> Outcome
    evaluate(request, inputs or None, context) -> Outcome
    simulate(request, context) -> Outcome
    true_values(simulate request, calibrate request) -> {estimate name: value}, for studies
"""
