"""Image embeddings from a timm model, cached batch by batch. Needs the `vision` extra."""

import hashlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import timm
import torch
from PIL import Image
from tqdm import tqdm

from data_prep.atomic import replacing


def load_backbone(name: str, weights: Path | None) -> torch.nn.Module:
    """The model without its classifier, with timm's pretrained weights or those of a local file."""
    if not timm.is_model(name):
        raise ValueError(f"timm has no model {name!r}. `timm.list_models()` lists them.")
    if weights is not None and not weights.is_file():
        raise ValueError(f"The weights file {weights} does not exist.")
    try:
        model = timm.create_model(name, pretrained=weights is None, num_classes=0)
    except Exception as error:
        raise ValueError(
            f"Could not fetch the weights of {name} ({error}). Pass a local file with --weights."
        ) from error
    if weights is not None:
        model.load_state_dict(_matched_weights(model.state_dict(), weights, name))
    return model.eval()


def _matched_weights(wanted: dict, file: Path, name: str) -> dict:
    """Match tensors by name or, for a port that names its layers otherwise, by their order and shapes."""
    try:
        stored = timm.models.load_state_dict(str(file))
    except Exception as error:
        raise ValueError(f"{file} is not a PyTorch or safetensors weights file: {error}") from error
    if all(key in stored and stored[key].shape == tensor.shape for key, tensor in wanted.items()):
        return {key: stored[key] for key in wanted}
    tensors = list(stored.values())[: len(wanted)]  # The classifier comes last.
    if [tensor.shape for tensor in tensors] != [tensor.shape for tensor in wanted.values()]:
        raise ValueError(f"The tensors in {file.name} do not fit {name}.")
    return dict(zip(wanted, tensors, strict=True))


def embed(images: np.ndarray, model: torch.nn.Module, cache: Path, batch_size: int) -> np.ndarray:
    """Embeddings under the model's own preprocessing. A batch that an earlier run finished is read back."""
    preprocessing = timm.data.resolve_model_data_config(model)
    transform = timm.data.create_transform(**preprocessing, is_training=False)
    identity = hashlib.sha256(repr((model.pretrained_cfg["architecture"], sorted(preprocessing.items()))).encode())
    for tensor in model.state_dict().values():
        identity.update(tensor.cpu().numpy().tobytes())
    device = torch.accelerator.current_accelerator(check_available=True) or "cpu"
    model.to(device)
    batches = []
    for start in tqdm(range(0, len(images), batch_size), desc=f"Embedding on {device}", unit="batch"):
        batch = images[start : start + batch_size]
        file = cache / identity.hexdigest()[:16] / f"{hashlib.sha256(batch.tobytes()).hexdigest()[:24]}.npy"
        with suppress(OSError, ValueError, EOFError):
            batches.append(np.load(file))
            continue
        with torch.inference_mode():
            inputs = torch.stack([transform(Image.fromarray(image)) for image in batch])
            batches.append(model(inputs.to(device)).float().cpu().numpy())
        with replacing(file) as temporary:
            np.save(temporary, batches[-1])
    return np.concatenate(batches)
