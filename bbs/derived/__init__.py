"""The paper's results, each computed by the engine from the one before. Nothing here sees a printed formula."""
