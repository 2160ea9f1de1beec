"""The run, made once from a request: its model, embedding, arguments and cost; and its outcome."""
