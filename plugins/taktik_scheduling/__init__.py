"""Who does which task, and when: job shops, task graphs and unrelated parallel machines."""

from taktik_scheduling.model import Schedule, ScheduledTask, Scheduling, Task

__all__ = ["Schedule", "ScheduledTask", "Scheduling", "Task"]
